//! Text in the encodings that people save.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::borrow::Cow;
use std::io::{self, Read};

/// The detector is slow, and no surer after this many bytes.
const ENOUGH_TO_DETECT: usize = 1 << 18;

/// The encoding that the start of a file shows: by its byte-order mark, or for UTF-16 by its zero
/// bytes.
pub fn marked_encoding(start: &[u8]) -> Option<&'static Encoding> {
    if let Some((encoding, _)) = Encoding::for_bom(start) {
        return Some(encoding);
    }
    let start = &start[..start.len().min(512)];
    let is_mostly_zero = |offset| {
        let zeros = start
            .iter()
            .skip(offset)
            .step_by(2)
            .filter(|&&byte| byte == 0);
        start.len() >= 4 && zeros.count() > start.len() / 4
    };
    if is_mostly_zero(1) {
        Some(UTF_16LE)
    } else {
        is_mostly_zero(0).then_some(UTF_16BE)
    }
}

/// UTF-8 if it is valid, and otherwise Windows-1252.
#[inline]
pub fn decode_unmarked(bytes: &[u8]) -> Cow<'_, str> {
    match str::from_utf8(bytes) {
        Ok(text) => Cow::Borrowed(text),
        Err(_) => WINDOWS_1252.decode_without_bom_handling(bytes).0,
    }
}

/// A whole text in UTF-8, UTF-16 or Windows-1252, with `\n` for every line end.
pub fn decode(bytes: &[u8]) -> String {
    let text = match marked_encoding(bytes) {
        Some(encoding) => encoding.decode(bytes).0,
        None => decode_unmarked(bytes),
    };
    // Old DOS tools end a file with Ctrl-Z.
    text.trim_end_matches('\u{1a}')
        .replace("\r\n", "\n")
        .replace('\r', "\n")
}

/// What a file that is not all UTF-8 seems to be in.
pub struct Legacy {
    pub encoding: &'static Encoding,
    /// The first line that is not UTF-8.
    pub line: u64,
    /// Whether most of its other text is.
    pub is_mostly_utf8: bool,
    /// Whether any is.
    pub has_utf8: bool,
}

/// Reads the whole text, since its first accent may be on its last line.
pub fn detect_legacy(mut text: impl Read) -> io::Result<Option<Legacy>> {
    let mut evidence = Evidence::new();
    let mut chunk = Vec::new();
    loop {
        let is_last = text.by_ref().take(1 << 16).read_to_end(&mut chunk)? == 0;
        // A cut after a space or a line end splits no letter.
        let gap = memchr::memrchr(b'\n', &chunk).or_else(|| memchr::memrchr(b' ', &chunk));
        let is_uncut = is_last || chunk.is_ascii();
        let whole = if is_uncut {
            chunk.len()
        } else {
            gap.map_or(0, |gap| gap + 1)
        };
        evidence.add(&chunk[..whole]);
        chunk.drain(..whole);
        if is_last || evidence.fed > ENOUGH_TO_DETECT {
            return Ok(evidence.verdict());
        }
    }
}

struct Evidence {
    detector: EncodingDetector,
    fed: usize,
    lines: u64,
    first_invalid: Option<u64>,
    /// Bytes beyond ASCII in lines that are UTF-8, and in lines that are not.
    for_utf8: usize,
    against_utf8: usize,
}

impl Evidence {
    fn new() -> Self {
        Self {
            detector: EncodingDetector::new(Iso2022JpDetection::Deny),
            fed: 0,
            lines: 0,
            first_invalid: None,
            for_utf8: 0,
            against_utf8: 0,
        }
    }

    fn add(&mut self, lines: &[u8]) {
        let beyond_ascii = |bytes: &[u8]| bytes.iter().filter(|byte| !byte.is_ascii()).count();
        if lines.is_ascii() {
            self.lines += bytecount::count(lines, b'\n') as u64;
            return;
        }
        for line in lines.split_inclusive(|&byte| byte == b'\n') {
            if str::from_utf8(line).is_ok() {
                self.for_utf8 += beyond_ascii(line);
            } else {
                self.against_utf8 += beyond_ascii(line);
                self.first_invalid.get_or_insert(self.lines + 1);
                self.detector.feed(line, false);
                self.fed += line.len();
            }
            self.lines += u64::from(line.ends_with(b"\n"));
        }
    }

    fn verdict(&self) -> Option<Legacy> {
        let is_mostly_utf8 = self.for_utf8 > self.against_utf8;
        let encoding = match is_mostly_utf8 {
            true => WINDOWS_1252,
            false => self.detector.guess(None, Utf8Detection::Deny),
        };
        Some(Legacy {
            encoding,
            line: self.first_invalid?,
            is_mostly_utf8,
            has_utf8: self.for_utf8 > 0,
        })
    }
}
