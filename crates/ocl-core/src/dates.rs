//! Dates are instants: two spellings of one moment are one value, whatever their time zones.

const MINUTES_PER_DAY: i64 = 24 * 60;

/// For a text such as `2024-03-01T10:00:00.000+0100`, the same moment in UTC, as `2024-03-01T09:00`.
/// It leaves out the last parts that are zero, so the order of two results is that of their moments.
/// A text with no zone counts as UTC.
pub fn instant(text: &str) -> Option<String> {
    let mut rest = text.trim();
    let mut year = number(&mut rest, "", 4)?;
    let mut month = number(&mut rest, "-", 2).filter(|it| (1..=12).contains(it))?;
    let mut day = number(&mut rest, "-", 2).filter(|&it| it >= 1 && it <= days_in(year, month))?;

    let mut minutes = 0;
    let mut seconds = 0;
    let mut fraction = "";
    if let Some(hours) = number(&mut rest, "T", 2) {
        minutes = 60 * hours + number(&mut rest, ":", 2)?;
        seconds = number(&mut rest, ":", 2).unwrap_or(0);
        if let Some(digits) = rest.strip_prefix('.') {
            rest = digits.trim_start_matches(|c: char| c.is_ascii_digit());
            fraction = digits[..digits.len() - rest.len()].trim_end_matches('0');
        }
    }
    minutes -= zone_offset(rest)?;

    day += minutes.div_euclid(MINUTES_PER_DAY);
    minutes = minutes.rem_euclid(MINUTES_PER_DAY);
    if day < 1 {
        (year, month) = next_month(year, month, -1);
        day += days_in(year, month);
    } else if day > days_in(year, month) {
        day -= days_in(year, month);
        (year, month) = next_month(year, month, 1);
    }

    let has_seconds = seconds > 0 || !fraction.is_empty();
    let mut result = format!("{year:04}-{month:02}-{day:02}");
    if minutes > 0 || has_seconds {
        result += &format!("T{:02}:{:02}", minutes / 60, minutes % 60);
    }
    if has_seconds {
        result += &format!(":{seconds:02}");
    }
    if !fraction.is_empty() {
        result += &format!(".{fraction}");
    }
    Some(result)
}

/// Takes `mark` and so many digits from the start of the text.
fn number(text: &mut &str, mark: &str, digits: usize) -> Option<i64> {
    let (own, rest) = text.strip_prefix(mark)?.split_at_checked(digits)?;
    if !own.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    *text = rest;
    own.parse().ok()
}

/// In minutes, for nothing, `Z`, `+01`, `+0100` or `+01:00`.
fn zone_offset(mut zone: &str) -> Option<i64> {
    if matches!(zone, "" | "Z") {
        return Some(0);
    }

    let is_west = zone.starts_with('-');
    let hours = number(&mut zone, if is_west { "-" } else { "+" }, 2)?;
    let minutes = number(&mut zone, ":", 2).or_else(|| number(&mut zone, "", 2));
    let offset = 60 * hours + minutes.unwrap_or(0);
    zone.is_empty()
        .then_some(if is_west { -offset } else { offset })
}

fn next_month(year: i64, month: i64, step: i64) -> (i64, i64) {
    let months = 12 * year + month - 1 + step;
    (months.div_euclid(12), months.rem_euclid(12) + 1)
}

fn days_in(year: i64, month: i64) -> i64 {
    let is_leap_year = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    match month {
        2 => 28 + i64::from(is_leap_year),
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}
