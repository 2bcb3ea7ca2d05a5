//! Time stamps, the calendar and time zones, for `library/date.pl`.
//!
//! A stamp counts seconds since 1970. A zone is `local`, or an offset in seconds west of Greenwich.

use jiff::civil::{Date, DateTime};
use jiff::fmt::rfc2822;
use jiff::fmt::strtime::{BrokenDownTime, Config, PosixCustom};
use jiff::tz::{Offset, TimeZone};
use jiff::{SignedDuration, Timestamp, ZonedDateTime};
use tllp_engine::builtin::Builtin;
use tllp_engine::builtin::on_store::function;
use tllp_store::{Cell, Number, Result, Store};
use tllp_values::arith::to_float;
use tllp_values::text::any_text;

pub const BUILTINS: &[Builtin] = &[
    function("$calendar_time(+Stamp, +Zone, -Date)", calendar_time, ""),
    function("$time_stamp(+Year, +Month, +Seconds, +Zone, -Stamp)", time_stamp, ""),
    function("$format_time(+Format, +Stamp, +Zone, -Atom)", format_time, ""),
    function("$parse_time(+Text, +Format, -Stamp)", parse_time, ""),
];

fn expect_zone(store: &mut Store, term: Cell) -> Result<TimeZone> {
    if term == store.atom("local") {
        return Ok(TimeZone::system());
    }
    let east = store.expect_int(term)?.checked_neg().and_then(|it| i32::try_from(it).ok());
    let offset = east.and_then(|seconds| Offset::from_seconds(seconds).ok());
    offset.map(Offset::to_time_zone).ok_or_else(|| store.domain_error("time_zone", term))
}

fn expect_seconds(store: &mut Store, term: Cell) -> Result<f64> {
    let number = Number::of(term).ok_or_else(|| store.expected("number", term))?;
    to_float(store, &number)
}

fn expect_time(store: &mut Store, stamp: Cell, zone: Cell) -> Result<ZonedDateTime> {
    let duration = SignedDuration::try_from_secs_f64(expect_seconds(store, stamp)?);
    let stamp = duration.and_then(Timestamp::from_duration);
    let stamp = stamp.map_err(|_| store.representation_error("time"))?;
    Ok(stamp.to_zoned_datetime(expect_zone(store, zone)?))
}

/// `date(Year, Month, Day, Hour, Minute, Seconds, Offset, Abbreviation, IsSummerTime)`.
fn calendar_time(store: &mut Store, args: &[Cell]) -> Result<Option<Cell>> {
    let time = expect_time(store, args[0], args[1])?;
    let zone = time.time_zone().to_offset_info(time.timestamp());
    let fields = [time.month(), time.day(), time.hour(), time.minute()];
    let mut parts = vec![Cell::int(time.year().into())];
    parts.extend(fields.map(|field| Cell::int(field.into())));
    parts.push(store.float(f64::from(time.second()) + f64::from(time.subsec_nanosecond()) / 1e9));
    parts.push(Cell::int((-zone.offset().seconds()).into()));
    parts.push(store.atom(zone.abbreviation()));
    parts.push(store.atom(if zone.dst().is_dst() { "true" } else { "false" }));
    Ok(Some(store.structure("date", &parts)))
}

/// The time at which the zone's clocks show so many seconds after the start of a month.
fn time_stamp(store: &mut Store, args: &[Cell]) -> Result<Option<Cell>> {
    let (year, month) = (store.expect_int(args[0])?, store.expect_int(args[1])?);
    let seconds = expect_seconds(store, args[2])?;
    let zone = expect_zone(store, args[3])?;
    let stamp = || {
        let first = Date::new(year.try_into().ok()?, month.try_into().ok()?, 1).ok()?;
        let elapsed = SignedDuration::try_from_secs_f64(seconds).ok()?;
        zone.to_timestamp(DateTime::from(first).checked_add(elapsed).ok()?).ok()
    };
    let stamp = stamp().ok_or_else(|| store.representation_error("time"))?;
    Ok(Some(store.float(stamp.as_duration().as_secs_f64())))
}

/// Rewrites the directives in which SWI-Prolog differs from jiff.
fn portable_format(format: &str) -> String {
    let mut portable = String::new();
    let mut chars = format.chars();
    while let Some(c) = chars.next() {
        portable.push(c);
        if c == '%' {
            match chars.next() {
                Some('+') => portable.push('c'),
                Some('f') => portable.push_str("6f"),
                Some('E' | 'O') | None => {}
                Some(other) => portable.push(other),
            }
        }
    }
    portable
}

fn format_time(store: &mut Store, args: &[Cell]) -> Result<Option<Cell>> {
    let format = portable_format(&any_text(store, args[0])?);
    let time = expect_time(store, args[1], args[2])?;
    let config = Config::new().custom(PosixCustom::new());
    match BrokenDownTime::from(&time).to_string_with_config(&config, format) {
        Ok(text) => Ok(Some(store.data_atom(&text))),
        Err(cause) => {
            let exception = store.domain_error("time_format", args[0]);
            Err(store.explain(exception, &cause.to_string()))
        }
    }
}

fn parse_iso_8601(text: &str) -> Option<Timestamp> {
    let other_date = || {
        let by_week_or_day = ["%G-W%V-%u", "%Y-%j"].into_iter();
        let whole = by_week_or_day.filter(|_| text.len() > "2000-01".len());
        let mut dates = whole.filter_map(|format| Date::strptime(format, text).ok());
        dates
            .next()
            .or_else(|| ["-01", "-01-01"].iter().find_map(|it| [text, it].concat().parse().ok()))
    };
    text.parse().ok().or_else(|| {
        let local = text.parse().ok().or_else(|| other_date().map(DateTime::from))?;
        TimeZone::system().to_timestamp(local).ok()
    })
}

fn parse_time(store: &mut Store, args: &[Cell]) -> Result<Option<Cell>> {
    let text = any_text(store, args[0])?;
    let stamp = if args[1] == store.atom("iso_8601") {
        parse_iso_8601(&text)
    } else {
        rfc2822::DateTimeParser::new().relaxed_weekday(true).parse_timestamp(&*text).ok()
    };
    Ok(stamp.map(|stamp| store.float(stamp.as_duration().as_secs_f64())))
}
