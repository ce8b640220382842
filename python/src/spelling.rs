//! The library's remedies as Python arguments. Every error and result is spelled so on its way out.

use hurstkit::{Remedy, Setting};

/// Such as `time_unit="ms"`, `bin=` or `hk.queue(trace=...)`.
pub fn as_argument(remedy: &Remedy) -> String {
    let name = match remedy.setting {
        Setting::Json => return "to_dict()".to_owned(),
        Setting::Plot => return "to_svg()".to_owned(),
        // `from` is a keyword.
        Setting::From => "from_",
        setting => setting.name(),
    };
    let value = match &remedy.value {
        Some(value) if remedy.setting == Setting::Where => format!("[{value:?}]"),
        Some(value) if remedy.setting == Setting::By && value.contains(',') => {
            format!("{:?}", value.split(',').collect::<Vec<_>>())
        }
        Some(value) if is_plain_number(value) => value.clone(),
        Some(value) => format!("\"{value}\""),
        None if remedy.setting == Setting::Distribution => "True".to_owned(),
        None if remedy.command.is_some() => "...".to_owned(),
        None => String::new(),
    };
    match remedy.command {
        Some(command) => format!("hk.{command}({name}={value})"),
        None => format!("{name}={value}"),
    }
}

/// Digits, perhaps with a point among them.
fn is_plain_number(text: &str) -> bool {
    match text.split_once('.') {
        Some((whole, fraction)) => is_digits(whole) && is_digits(fraction),
        None => is_digits(text),
    }
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}
