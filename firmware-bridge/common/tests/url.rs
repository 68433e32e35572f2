//! Which URLs name a broker.

use lineclear_common::url::BrokerUrl;

#[test]
fn a_url_gives_its_host_and_port() {
    for (text, uses_tls, address) in [
        ("mqtt://broker", false, ("broker", 1883)),
        ("mqtts://broker", true, ("broker", 8883)),
        ("mqtts://127.0.0.1:1884", true, ("127.0.0.1", 1884)),
        ("mqtt://[::1]", false, ("[::1]", 1883)),
        ("mqtt://[::1]:1884", false, ("[::1]", 1884)),
    ] {
        let url = BrokerUrl::new(text).unwrap();
        assert_eq!((url.uses_tls(), url.host_and_port()), (uses_tls, Some(address)), "{text}");
    }
}

#[test]
fn another_scheme_is_refused() {
    for text in ["", "broker:1883", "http://broker", "MQTT://broker"] {
        assert!(BrokerUrl::new(text).is_none(), "{text}");
    }
}

#[test]
fn anything_but_a_host_and_a_port_is_refused() {
    for address in ["", ":1883", "broker:", "broker:99999", "name@broker", "broker/", "broker:1/a"]
    {
        let text = format!("mqtt://{address}");
        assert_eq!(BrokerUrl::new(&text).unwrap().host_and_port(), None, "{text}");
    }
}
