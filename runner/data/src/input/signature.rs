//! Formats that are not read, known by their first bytes so that they can be refused by name.

use waitlab_study::{Result, bad_input};

const UNPACK: &str = "unpack it first";
const EXPORT: &str = "export the table as CSV";

/// Where a signature stands, the signature, the format, and what to do.
const FOREIGN: [(usize, &[u8], &str, &str); 20] = [
    (
        0,
        b"PAR1\x15",
        "a Parquet file",
        "convert it, as with pandas.read_parquet(FILE).to_csv(OUT)",
    ),
    (0, b"ARROW1\0", "an Arrow or Feather file", EXPORT),
    (0, b"Obj\x01", "an Avro file", EXPORT),
    (0, b"ORC\n", "an ORC file", EXPORT),
    (0, b"\x89HDF", "an HDF5 file", EXPORT),
    (0, b"\x93NUMPY", "a NumPy array", EXPORT),
    (0, b"\x80\x04\x95", "a Python pickle", EXPORT),
    (0, b"\x80\x05\x95", "a Python pickle", EXPORT),
    (0, b"X\n\0\0\0", "R's own data format", EXPORT),
    (0, b"$FL2", "an SPSS file", EXPORT),
    (
        0,
        b"SQLite format 3",
        "an SQLite database",
        "export the table with sqlite3 -csv -header",
    ),
    (4, b"Standard ", "an Access database", EXPORT),
    (
        0,
        b"%PDF-",
        "a PDF",
        "export the report as CSV or xlsx instead",
    ),
    (
        0,
        b"\x28\xb5\x2f\xfd",
        "packed with zstd",
        "unpack it, or pipe it in from zstd -dc",
    ),
    (
        0,
        b"\xfd7zXZ",
        "packed with xz",
        "unpack it, or pipe it in from xz -dc",
    ),
    (
        4,
        b"1AY&SY",
        "packed with bzip2",
        "unpack it, or pipe it in from bzip2 -dc",
    ),
    (0, b"7z\xbc\xaf", "a 7z archive", UNPACK),
    (0, b"Rar!\x1a", "a RAR archive", UNPACK),
    (257, b"ustar", "a tar archive", UNPACK),
    (0, b"\x1f\x8b", "packed with gzip twice", UNPACK),
];

/// Refuses a file that starts so, if it is not text.
pub fn refuse_foreign(start: &[u8]) -> Result<()> {
    let is_binary = start.contains(&0) || start.starts_with(b"%PDF-") || !start.is_ascii();
    let matches = |at: usize, signature| {
        start
            .get(at..)
            .is_some_and(|rest| rest.starts_with(signature))
    };
    match FOREIGN
        .iter()
        .find(|(at, signature, ..)| is_binary && matches(*at, *signature))
    {
        Some((.., what, advice)) => Err(bad_input!("this is {what}, which is not read; {advice}")),
        None => Ok(()),
    }
}
