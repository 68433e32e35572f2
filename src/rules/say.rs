//! Everything that the gateway can say, with the values that each phrase takes. The words are in
//! `vocabulary/languages`, and a test holds every catalogue to this list.

use super::{Arg, Phrase};

macro_rules! phrases {
    ($($key:ident($($value:ident),*);)*) => {
        $(
            #[allow(clippy::too_many_arguments, reason = "one for each gap in the sentence")]
            pub fn $key($($value: impl Into<Arg>),*) -> Phrase {
                let values = [$((stringify!($value).into(), $value.into())),*].into();
                Phrase { key: stringify!($key).into(), values }
            }
        )*

        #[cfg(test)]
        pub const ALL: &[(&str, &[&str])] = &[$((stringify!($key), &[$(stringify!($value)),*])),*];
    };
}

phrases! {
    // A permit's life
    requested(permit, trip, turn);
    route_ready(time);
    waits_for(role, people);
    waits_for_read_back(person);
    step(permit, holder, trip, warnings, items, code, answer);
    confirmed(permit);
    offer(permit, warnings, trip, elsewhere, speed, notices, code, place, numbers);
    in_force(permit, since, start_by, warnings, trip, elsewhere, speed, orders, back);
    on_paper(permit, warnings, trip, elsewhere, speed, orders, back);
    passed(permit, warnings, trip, elsewhere, speed, orders, back);
    never_set_back(place);
    passed_only_on_trip(permit);
    passed_only_under_way(state);
    passed_destination(place, back);
    passed_off_way(place, permit, trip);
    passed_frees_nothing(place, permit);
    passed_in_doubt(unit);
    passed_items(items, code, place, numbers);
    would_pass_again(permit, place, destination);
    standing(permit, order, back);
    return_words(permit, items, code, numbers, elsewhere);
    return_items(items);
    ended_clear(permit, time);
    ended_shared(permit, time, other);
    ended_blocked(permit, time);
    ended_released(permit, time, why);
    ended_replaced(permit, time, why);
    cancelled(permit, why);
    request_refused(permit, why);
    lapsed(permit);
    offer_withdrawn(permit, why);
    set_back(permit, why);
    revoked(permit, why, back);
    revoked_without_code(permit, why);
    order(permit, news, code, figure);
    order_read_back(permit, advice);

    // Parts of messages
    trip(unit, from, to);
    trip_via(unit, from, to, via);
    work_at(unit, place);
    trip_within(unit, section);
    work_between(unit, from, to);
    take(unit, place);
    work(unit, place);
    verbatim(text);
    road_crossing(unit, crossing);
    item(number, text);
    items(items);
    warning(reason);
    said_by(person, reason);
    done_by(person);
    released_by(first, second, reason);
    new_restriction();
    work_has_started();
    new_danger();
    confirmation_lapsed(person);
    rules_changed();
    km(position);
    rescue_square(square);
    nearest_crossing(name, facts);

    // The present state
    status(site, time, overview);
    no_permit_out();
    is_requested(permit, holder, trip, turn);
    is_offered(permit, holder, trip);
    is_held(permit, holder, time, trip, stand);
    is_revoking(permit, holder, trip, stand);
    is_closed(reason);
    is_suspended();
    yellow_card();
    restriction(number, reason);
    numbered_warning(number, reason);
    kept_quiet(time);

    // Refusals
    refused(why);
    taken(other);
    give_back_first(own);
    way_is_free(time, trip);
    already_asked(permit);
    needs_role(roles);
    validity_ended(person, date);
    validity_ends(date);
    needs_details(words);
    a_number();
    a_name();
    a_time();
    some_text();
    rested_on(permit);
    no_such_kind(trip);
    no_route(trip);
    nobody_to_confirm(role);
    not_your_turn(permit, turn);
    someone_else(permit);
    nothing_to_confirm(state);
    no_such_permit(permit);
    not_yours(permit);
    never_read_back(permit, code);
    revoke_instead(permit);
    cancel_instead(permit);
    controllers_only();
    too_many_permits();
    too_long();
    too_fast();
    parts_missing();
    unreadable();
    which_site(sites);
    store_failed();

    // Codes
    challenge(effect, code);
    act_dropped();
    not_as_asked(expected);
    wrong_code();
    no_such_code();
    code_spent(state);
    code_dead(permit);
    code_dead_ask_again();
    locked_out();
    would_renew(permit);
    resent(permit, people);

    // The controller's commands
    would_cancel(state);
    booking(person, start, end, purpose);
    for_work();
    overlaps(others);
    would_book(booking, overlaps);
    booked(number, booking, overlaps);
    unbooked(number, booking);
    booking_backwards();
    booking_past();
    date_is(day, month, year);
    january();
    february();
    march();
    april();
    may();
    june();
    july();
    august();
    september();
    october();
    november();
    december();
    clocks_change(time);
    short_notice(days);
    too_many_bookings();
    booked_past_validity(person, date);
    no_such_booking(number);
    restricted(restriction, number);
    too_many_restrictions();
    would_lift(number, reason);
    lifted(number, reason);
    nothing_to_lift();
    which_to_lift(restrictions);
    closed(permits);
    closed_to_holder(reason, permit);
    would_open(site);
    opened(site);
    already_open();
    unaccounted(permits, permit);
    would_account(state);
    accounted(permit);
    already_accounted(permit);
    revocation_sent(permit, holder);
    would_release(state, reason);
    release_proposed(permit);
    second(person, state, reason, code);
    second_person(permit);
    release_dropped(permit, why);
    not_seconded();

    // Standing units and handovers
    do_not_move(why);
    stands_at(place);
    stands_for(unit);
    stands_for_relief();
    until_new_permit();
    beside(unit, permit, place);
    stop_report(permit, unit, items, code, numbers);
    cannot_report(person, role);
    nobody_has_stopped();
    surrendered(permit, person);
    taken_over_from(person);
    in_place_of(permit);
    replaced_by(permit, holder);
    not_taken_over(person, permit);
    cannot_take_over(person, why);
    nothing_to_hand_over(state);

    // The day permit
    slot(number, start, end, trip, person);
    day_published(date, slots);
    day_copy(date, slots, words);
    taken_as_work(slots);
    other_days_left_out(count, line);
    red_card(slot);
    red_card_off();
    your_slot(number, before, start, words);
    given_back_by(person, time);
    left_blocked_by(person, time);
    released_from(person, time);
    slot_before(slot);
    slot_too_early(number, time);
    slot_too_late(number, time);
    slot_struck(number);
    day_already_on();
    general_permit_out(state);
    no_day();
    no_such_slot(number);
    would_strike(slots);
    struck_out(slots);
    would_move(slot);
    slot_moved(slot);
    slot_overlaps(slot);

    // Paper and the duty
    would_record(person, trip);
    recorded(state, warnings, permit);
    not_recorded(why);
    paper_needs(words);
    is_on_duty(person);
    duty_shared();
    one_controller();
    not_on_duty(person);
    duty_in_handover(person);
    no_other_controller(person);
    would_take_duty(site);
    would_leave_duty();
    would_give_duty(person);
    duty_surrendered(person);
    duty_offer(person, site, overview, code);
    duty_not_accepted(person, state);

    // Reports and alarms
    crossing_failed(speed, name, state, orders);
    crossing_failed_stop(name, state);
    ready_to_stop();
    has_failed();
    may_have_failed();
    failure_noted(warning);
    alarm_crossing(person, name, number);
    alarm_stopped(state);
    danger(time, person, text, crossing);
    danger_passed_on(number, crossing);
    report(time, person, text, crossing);
    report_passed_on(crossing);
    text_was_cut();
    alarm(text, id);
    alarm_blocked(permit, holder, reason, number);
    alarm_overdue(state, holder);
    alarm_limit_due(restriction, date, number);
    alarm_unanswered(person, permit);
    alarm_released(permit, holder, first, second, reason, wait);
    alarm_wrong_codes(person, remedy);
    then_resend(permit);
    alarm_suspended(why);
    alarm_link(link, detail);
    alarm_self_test(link);
    alarm_clock(seconds);
    alarm_unreachable(person, cause);
    alarm_unlisted(person, permit);
    alarm_validity(count, people);
    stop_and_report();
    journal_broken(detail);
    disk_failed();
    restored();
    would_acknowledge(text);
    acknowledged(id, advice);
    restrict_if_it_stands();
    no_such_alarm(id);

    // Open links
    not_on_this_link();
    put_to_controller(permit);
    would_vouch(person, what, state);
    heard_read_back();
    heard_clear();
    heard_blocked(reason);
    heard_warning(reason);
    heard_stand();
    heard_stop_report(items);
    heard_too_late(state);
    heard_in_vain(person, why);

    // Securing wagons
    shoes_needed(track, axles, total, ends, notes);
    stricter_row();
    for_strong_wind();
    place_shoes(norm, code, total);
    would_secure(axles, track, norm);
    too_few_shoes(expected);
    not_enough_shoes(count);
    secured(track, count, store);
    in_store(count, all);
    not_secured(track, words);
    shoes_on_track(track, count);
    shoes_in_the_way(track, count);
    would_remove(track, count);
    shoes_removed(track, store);
    shoes_miscounted(count, track);
    no_wagons(track);
    falls_short(track, count, total);
    alarm_short(tracks);
    wind_set(figure, tracks);
    would_lower_wind(figure);
    leaving_forbidden(track);
    no_norm_for_track(track, tracks);
    axles_beyond_norm(track, least, most);
    overhang_beyond_norm(track, most);
    no_norms();

    // Sensors
    gate_tripped(name);
    gate_unknown(name);
    section_unknown(section);
    points_reversed(name);
    points_unknown(name);
    shows_occupied(section, sensor);
    alarm_stray(section, sensor);
    alarm_sensor(sensor, news);
    alarm_sensor_lost(sensor, cause);
    alarm_wind(sensor, figure);
    alarm_signal(name);
    alarm_too_fast(limit, place, time, permits);
    alarm_overspeed(limit, place, speed, time, permits);
    would_override(sensor, state, reason);
    overridden(sensor);
    nothing_to_override(sensor);
    override_instead(sensor);
    more_doubts(count);

    // Giving back
    back_once_there(code, numbers);
    back_when_done(code, numbers);
    back_from_works(code, numbers);
    back_from_elsewhere(code, numbers);
    back_with_place(code, numbers);
    return_words_with_place(permit, items, code, numbers);
    if_not_at(place);
    ended_at(permit, time, place, code);
    left_at(ending, unit, place, code);
    left_by_works(ending, unit, code);
    left_unplaced(ending, unit, code);
    left_for_controller(ending, record, unit);
    ended_unplaced(permit, time);
    works_ended(person, work, ending);

    // Where units are
    ask_from(unit, was);
    ask_which_section(unit, sections);
    perhaps_was(units);
    say_from_unplaced(unit);
    from_place();
    was_or_new(place, units, unit);
    paper_asks(question);
    was_numbered(unit);
    number_in_use(record, unit);
    not_on_record(unit);
    contradicts_record(unit, place);
    contradicts_crew(unit, place, crew, name);
    left_there_by(person);
    taken_for(record);
    for_recorded_unit(record);
    only_from(record, section);
    record_changed(unit);
    origin_corrected();
    no_room(place, units, remedy);
    no_room_yet(place, units);
    add_join();
    wait_for_room();
    strike_if_left(unit);
    meets_with_room(unit, place);
    meets_standing(unit, place);
    meets_permit(unit, permit, place);
    meets_unplaced(unit);
    meets_sighted(unit, place);
    occupied_by(unit, place);
    more_units(count);
    meets_more(count);
    unit_ahead(permit, news);
    unit_recorded(unit, place, since);
    unit_may_have_left(unit, place);
    unit_unplaced(unit, sections);
    unit_sighted(unit, place, person);
    unit_was_recorded(unit, place);
    would_place(unit, place, now);
    would_strike_unit(unit, now);
    unit_placed(unit, place, before);
    unit_replaced(record);
    unit_struck(unit);
    unit_is_out(state);
    no_such_unit(unit);
    too_many_units();
    place_not_recorded(unit);
    alarm_place_reported(person, unit, place);
    alarm_strayed(unit, place, permit);
    alarm_hauled(hauler, unit, from, to);
    alarm_sighted(person, unit, place, state);
    alarm_namesake(unit, places, name);
    alarm_sighting_dropped(sighting);
    danger_in_the_way(time, permit, news);
    handing_over(giver, permit, receiver, successor);
    taken_over(permit, state);
    same_unit_as(unit, permit);
    usage_unit(places);

    // Bad news
    danger_order(news, code);
    until_controller_says();
    heard_danger();
    heard_clear_at(place);
    stands_somewhere(details);
    stop_lacks_place(details);
    stop_lacks_details(details);
    danger_stopped(time, person, stand, why);
    holds_no_permit();
    joined_on_last_report(permit);
    stopped_unprotected();
    alarm_old_stop(person, stand);
    old_stop_passed_on();
    aged(news, hours, sent);
    reported_blocked(reason);
    blocked_unexplained();
    no_reason_given();
    say_what_blocks();
    blocked_passed_on(rest);
    still_holds(permit, code);
    alarm_blocked_report(person, reason, number, state);
    shown_to_controller();
    how_to_stop_all();
    how_to_report();
    kept_for_controller();
    unread_text(time, text, crossing);
    alarm_unread(person, texts);
    no_more_sent_on();
    alarm_address_changed(person, permit);
    no_longer_listed();
    store_lost();

    // Questions whose facts have changed
    facts_changed();
    code_void_by_news(person);
    news_since(state);
    closed_for_several();

    // Limits
    limit_first(speed);
    elsewhere();
    limit_elsewhere(speed);
    limit_along(speed, from, to, reason);
    for_reason(text);
    limit_unsettled();
    speeds_are_in(unit);
    limit_now(speed);
    limit_located(sections);
    limit_reminder(date);
    limit_everywhere(example);
    a_place();
    a_place_or_distance(example);
    off_the_line(position, from, to);
    other_distances(written, example);
    no_positions();
    no_warning_out();
    no_limit();
    ask_for_max();
    still_on_sight(number);
    how_to_limit();

    // Checking shoes
    check_shoes(track, axles, count, code);
    shoes_checked(track);
    shoes_unchecked(track, role);
    alarm_shoes_refused(track, why);

    // Help
    not_understood(words);
    help(words, clear);
    words_for_anyone(words);
    words_take();
    words_work();
    words_work_between();
    words_passed();
    words_cross();
    words_secure();
    words_status();
    clear_means(points);
    normally_diverging(points);
    help_controller();
    usage_ask(words, places, details);
    usage_from();
    usage_book(person, date);
    usage_handover();
    usage_passed(places);
    usage_failed(crossings);
    usage_override();
    name_first();
    usage_secure();
    usage_paper();
    usage_move();
    usage_duty();
    usage_text(word);
    usage_reason(word);
    usage_permit(word);
    usage_permit_reason(word);
    usage_number(word);
    usage_alone(word);
}
