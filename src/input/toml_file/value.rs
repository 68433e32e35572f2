//! Hands a TOML value to serde, in the shape that is asked for where it can mean nothing else.

use std::ops::Range;

use serde::de::value::SeqDeserializer;
use serde::de::{DeserializeSeed, Deserializer, Error, IntoDeserializer, MapAccess, Visitor};
use serde_spanned::de::{SpannedDeserializer, is_spanned};
use toml::Spanned;
use toml::de::{DeString, DeTable, DeValue};

use super::slip::Slip;

pub struct Value<'de> {
    value: DeValue<'de>,
    span: Range<usize>,
    is_in_list: bool,
}

impl<'de> Value<'de> {
    pub fn of_key(value: Spanned<DeValue<'de>>) -> Self {
        Self { span: value.span(), value: value.into_inner(), is_in_list: false }
    }

    fn in_list(value: Spanned<DeValue<'de>>) -> Self {
        Self { is_in_list: true, ..Self::of_key(value) }
    }

    /// Runs `read`, and has a slip point at this value unless it points inside it already.
    fn pointing<T>(self, read: impl FnOnce(Self) -> Result<T, Slip>) -> Result<T, Slip> {
        let offset = self.span.start;
        read(self).map_err(|slip| slip.at(offset))
    }

    fn visit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Slip> {
        match self.value {
            DeValue::String(text) => visitor.visit_str(&text),
            DeValue::Integer(figure) => {
                match i64::from_str_radix(figure.as_str(), figure.radix()) {
                    Ok(figure) => visitor.visit_i64(figure),
                    Err(_) => Err(Slip::custom("this figure is too large. Write a smaller one")),
                }
            }
            DeValue::Float(figure) => {
                visitor.visit_f64(figure.as_str().parse().map_err(Slip::custom)?)
            }
            DeValue::Boolean(truth) => visitor.visit_bool(truth),
            DeValue::Datetime(moment) => visitor.visit_string(moment.to_string()),
            DeValue::Array(items) => {
                SeqDeserializer::new(items.into_iter().map(Self::in_list)).deserialize_any(visitor)
            }
            DeValue::Table(table) => visitor.visit_map(Entries::of(table)),
        }
    }

    /// A figure may stand in quotes, as a country code does with its plus sign.
    fn visit_figure<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Slip> {
        if let Some(text) = self.value.as_str()
            && let Ok(figure) = text.trim().parse()
        {
            return visitor.visit_i64(figure);
        }
        self.visit(visitor)
    }

    /// One item needs no brackets. A text with a comma may be meant as several, and the items of a
    /// list of lists may be meant as one list.
    fn is_list_of_one(&self) -> bool {
        match &self.value {
            _ if self.is_in_list => false,
            DeValue::Array(_) => false,
            DeValue::String(text) => !text.contains(',') && !text.trim().is_empty(),
            _ => true,
        }
    }
}

macro_rules! figures {
    ($($method:ident)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Slip> {
            self.pointing(|value| value.visit_figure(visitor))
        }
    )*};
}

impl<'de> Deserializer<'de> for Value<'de> {
    type Error = Slip;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Slip> {
        self.pointing(|value| value.visit(visitor))
    }

    figures! {
        deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64 deserialize_f64
        deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64 deserialize_f32
    }

    /// A track's name or a PIN may be written without quotes.
    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Slip> {
        self.pointing(|it| match &it.value {
            DeValue::Integer(figure) if figure.radix() == 10 => visitor.visit_str(figure.as_str()),
            _ => it.visit(visitor),
        })
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Slip> {
        self.pointing(|it| match it.value.as_str().map(str::to_lowercase).as_deref() {
            Some("true" | "yes") => visitor.visit_bool(true),
            Some("false" | "no") => visitor.visit_bool(false),
            _ => it.visit(visitor),
        })
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Slip> {
        if !self.is_list_of_one() {
            return self.deserialize_any(visitor);
        }
        let only = Self { is_in_list: true, ..self };
        only.pointing(|only| SeqDeserializer::new([only].into_iter()).deserialize_any(visitor))
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Slip> {
        self.pointing(|value| visitor.visit_some(value))
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _name: &'static str,
        visitor: V,
    ) -> Result<V::Value, Slip> {
        self.pointing(|value| visitor.visit_newtype_struct(value))
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        keys: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Slip> {
        if is_spanned(name) {
            let span = self.span.clone();
            return self.pointing(|it| visitor.visit_map(SpannedDeserializer::new(it, span)));
        }
        self.deserialize_any(visitor).map_err(|slip| slip.in_table_with(keys))
    }

    /// A word from a fixed list may be in any letter case.
    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _name: &'static str,
        words: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Slip> {
        self.pointing(|it| {
            let Some(written) = it.value.as_str() else {
                return Err(Slip::unknown_variant(it.value.type_str(), words));
            };
            let known = words.iter().copied().find(|word| word.eq_ignore_ascii_case(written));
            visitor.visit_enum(known.unwrap_or(written).into_deserializer())
        })
    }

    serde::forward_to_deserialize_any! {
        char str bytes byte_buf map unit ignored_any unit_struct tuple_struct tuple identifier
    }
}

impl<'de> IntoDeserializer<'de, Slip> for Value<'de> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

/// A table's keys and values. A slip in a value learns its key here.
struct Entries<'de> {
    rest: <DeTable<'de> as IntoIterator>::IntoIter,
    present: Option<(DeString<'de>, Spanned<DeValue<'de>>)>,
}

impl<'de> Entries<'de> {
    fn of(table: DeTable<'de>) -> Self {
        Self { rest: table.into_iter(), present: None }
    }
}

impl<'de> MapAccess<'de> for Entries<'de> {
    type Error = Slip;

    fn next_key_seed<K: DeserializeSeed<'de>>(
        &mut self,
        seed: K,
    ) -> Result<Option<K::Value>, Slip> {
        let Some((key, value)) = self.rest.next() else { return Ok(None) };
        self.present = Some((key.get_ref().clone(), value));
        let key = Value::of_key(Spanned::new(key.span(), DeValue::String(key.into_inner())));
        key.pointing(|key| seed.deserialize(key)).map(Some)
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value, Slip> {
        let Some((key, value)) = self.present.take() else {
            return Err(Slip::custom("a value has no key"));
        };
        let read = Value::of_key(value).pointing(|value| seed.deserialize(value));
        read.map_err(|slip| slip.under(&key))
    }
}
