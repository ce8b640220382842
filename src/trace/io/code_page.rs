//! Which legacy encoding some bytes are in, for `encoding`.
//!
//! chardetng decides wherever it has prose to go by. A table often has only a few short keys, on
//! which it errs, so its answer must then spell likely words, or give way to one that does.

use std::collections::BTreeSet;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{BIG5, EUC_JP, EUC_KR, Encoding, GBK, SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};

/// With this many bytes beyond ASCII in distinct words, the detector is seldom wrong.
const ENOUGH_BYTES: usize = 100;
/// One syllable of Korean is too easily a character of Chinese.
const FEWEST_SYLLABLES: usize = 2;
/// Signs that stand in the words and units of a table.
const USUAL_SIGNS: &str = "\u{a0}°µ€£§№²³–—‘’“”„«»…·×";
/// No word in the Latin script has more accented letters in a row.
const MOST_ACCENTS_IN_A_ROW: usize = 3;
/// Unicode has a Korean syllable for each first consonant, vowel and end.
const VOWELS: u32 = 21;
const ENDS: u32 = 28;
/// ㄲ, ㄸ, ㅃ, ㅆ and ㅉ, which names and technical words seldom have.
const TENSE_CONSONANTS: [u32; 5] = [1, 4, 8, 10, 13];
/// ㅒ, ㅙ and ㅞ.
const RARE_VOWELS: [u32; 3] = [3, 10, 15];
/// ㅏ, ㅐ, ㅓ, ㅔ, ㅕ, ㅗ, ㅜ, ㅡ and ㅣ, which go with any end.
const SIMPLE_VOWELS: [u32; 9] = [0, 1, 4, 5, 6, 8, 13, 18, 20];
/// None, ㄱ, ㄴ, ㄹ, ㅁ, ㅂ and ㅇ.
const PLAIN_ENDS: [u32; 7] = [0, 1, 4, 8, 16, 17, 21];

#[derive(Clone)]
pub(super) struct Guess {
    pub encoding: &'static Encoding,
    /// If the guess is in doubt, a word as it reads by it.
    pub doubtful_word: Option<String>,
}

/// The encoding of a `sample` that is not UTF-8.
pub(super) fn guess(sample: &[u8]) -> Guess {
    let words = distinct_words(sample);
    let text = words.join(&b' ');
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&text, false);
    detector.feed(b" ", true);
    let detected = detector.guess(None, Utf8Detection::Deny);
    if text.iter().filter(|byte| !byte.is_ascii()).count() >= ENOUGH_BYTES {
        return Guess {
            encoding: detected,
            doubtful_word: None,
        };
    }
    let encoding = likeliest(&text, detected, has_spaced_words(sample));
    let word = words.first().copied().unwrap_or_default();
    Guess {
        encoding,
        doubtful_word: Some(encoding.decode_without_bom_handling(word).0.into_owned()),
    }
}

/// The words that are not ASCII, each once: a key in every row is no more evidence than in one.
fn distinct_words(sample: &[u8]) -> Vec<&[u8]> {
    // The second byte of a character may look like a letter or a bar, but never like these.
    let is_gap = |byte: &u8| *byte < b'0' || (b':'..=b'?').contains(byte);
    let mut seen = BTreeSet::new();
    let mut words = Vec::new();
    for word in sample.split(is_gap) {
        if !word.is_ascii() && seen.insert(word) {
            words.push(word);
        }
    }
    words
}

/// Korean has spaces between its words, and Chinese has none.
fn has_spaced_words(sample: &[u8]) -> bool {
    let is_gap = |bytes: &[u8]| matches!(bytes, [0x80..=0xff, b' ', 0x80..=0xff]);
    sample.windows(3).any(is_gap)
}

fn likeliest(text: &[u8], detected: &'static Encoding, is_spaced: bool) -> &'static Encoding {
    let is_alphabet = detected.is_single_byte() && spells_words(text, detected);
    if !is_alphabet && is_everyday_korean(text) {
        return EUC_KR;
    }
    // These two fit most short Chinese as well, and are far rarer in tables.
    let is_rare = detected == BIG5 || detected == EUC_JP;
    let is_unlike_korean = detected == EUC_KR && !is_spaced && has_outlandish_syllable(text);
    let first = if is_rare || is_unlike_korean {
        GBK
    } else {
        detected
    };
    let candidates = [first, detected, GBK, SHIFT_JIS, WINDOWS_1252, WINDOWS_1251];
    let mut candidates = candidates.into_iter();
    let fitting = candidates.find(|&encoding| spells_words(text, encoding));
    fitting.unwrap_or(detected)
}

fn spells_words(text: &[u8], encoding: &'static Encoding) -> bool {
    match encoding.decode_without_bom_handling_and_without_replacement(text) {
        Some(decoded) if encoding.is_single_byte() => decoded.split(' ').all(is_likely_word),
        Some(_) => has_only_common_characters(text, encoding),
        None => false,
    }
}

/// Whether a word has no odd sign, no capital after a small letter, and no heap of accents.
fn is_likely_word(word: &str) -> bool {
    let mut previous = ' ';
    let mut accents = 0;
    for c in word.chars() {
        let is_latin_accent = ('À'..='ɏ').contains(&c);
        accents = if is_latin_accent { accents + 1 } else { 0 };
        let is_odd_sign = !c.is_ascii() && !c.is_alphabetic() && !USUAL_SIGNS.contains(c);
        let is_odd_capital = !c.is_ascii() && c.is_uppercase() && previous.is_lowercase();
        let is_second_byte = !previous.is_ascii() && "@[\\^`{}~".contains(c);
        if is_odd_sign || is_second_byte || is_odd_capital || accents > MOST_ACCENTS_IN_A_ROW {
            return false;
        }
        previous = c;
    }
    true
}

/// Each East Asian standard keeps its punctuation and its common characters in rows of their own.
fn has_only_common_characters(text: &[u8], encoding: &'static Encoding) -> bool {
    let mut bytes = text.iter().copied();
    while let Some(lead) = bytes.next() {
        if lead.is_ascii() {
            continue;
        }
        let trail = bytes.next().unwrap_or(0);
        let is_common = if encoding == SHIFT_JIS {
            matches!(lead, 0x81..=0x83 | 0x88..=0x98)
        } else if encoding == BIG5 {
            matches!(lead, 0xa1..=0xc6)
        } else if encoding == EUC_JP {
            matches!(lead, 0xa1..=0xa5 | 0xb0..=0xcf)
        } else if encoding == EUC_KR {
            matches!(lead, 0xa1..=0xa3 | 0xb0..=0xc8) && trail > 0xa0
        } else {
            matches!(lead, 0xa1..=0xa3 | 0xb0..=0xd7) && trail > 0xa0
        };
        if !is_common {
            return false;
        }
    }
    true
}

/// Korean and Chinese share their bytes, but Chinese read as Korean gives outlandish syllables.
fn is_everyday_korean(text: &[u8]) -> bool {
    let syllables = syllables(text);
    syllables.len() >= FEWEST_SYLLABLES
        && has_only_common_characters(text, EUC_KR)
        && syllables.iter().all(Syllable::is_everyday)
}

fn has_outlandish_syllable(text: &[u8]) -> bool {
    syllables(text).iter().any(Syllable::is_outlandish)
}

/// The sounds of a Korean syllable, numbered as Unicode orders them.
struct Syllable {
    consonant: u32,
    vowel: u32,
    end: u32,
}

fn syllables(text: &[u8]) -> Vec<Syllable> {
    let mut syllables = Vec::new();
    for c in EUC_KR.decode_without_bom_handling(text).0.chars() {
        if ('가'..='힣').contains(&c) {
            let index = c as u32 - '가' as u32;
            syllables.push(Syllable {
                consonant: index / (VOWELS * ENDS),
                vowel: index / ENDS % VOWELS,
                end: index % ENDS,
            });
        }
    }
    syllables
}

impl Syllable {
    fn is_everyday(&self) -> bool {
        !TENSE_CONSONANTS.contains(&self.consonant)
            && !RARE_VOWELS.contains(&self.vowel)
            && PLAIN_ENDS.contains(&self.end)
    }

    fn is_outlandish(&self) -> bool {
        !PLAIN_ENDS.contains(&self.end) && !SIMPLE_VOWELS.contains(&self.vowel)
    }
}

#[cfg(test)]
mod tests {
    use encoding_rs::{WINDOWS_1250, WINDOWS_1253};

    use super::*;

    #[test]
    fn a_few_short_keys_read_as_they_were_written() {
        let mut misread = Vec::new();
        for (encoding, keys) in [
            (
                GBK,
                "北京 上海 出口 电信 联通 核心 上行,下行 北京,上海 成都 办公室",
            ),
            (
                EUC_KR,
                "서울 부산 대구 인천 본사 지점 수신,송신 서울,부산 회선 인터넷",
            ),
            (
                SHIFT_JIS,
                "東京 大阪 本社 回線 受信,送信 ルータ 名古屋 東京,大阪 表",
            ),
            (
                WINDOWS_1252,
                "Zürich Köln Málaga Besançon São Größe débit Århus",
            ),
            (WINDOWS_1251, "Москва Киев вход,выход Омск офис"),
            (WINDOWS_1250, "Łódź,Gdańsk"),
            (WINDOWS_1253, "Αθήνα,Πάτρα"),
        ] {
            for key in keys.split(' ') {
                let bytes = encoding.encode(key).0;
                let read = guess(&bytes).encoding.decode_without_bom_handling(&bytes).0;
                if read != key {
                    misread.push(format!("{key} as {read}"));
                }
            }
        }
        assert_eq!(misread, [""; 0]);
    }
}
