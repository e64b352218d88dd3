//! The data reader, on files as people save them.

use crate::support::seeded;
use particlescope::data::table::{DecimalMark, ReadOptions, read_series};
use proptest::prelude::*;

fn read(bytes: &[u8], options: &ReadOptions) -> Result<Vec<Option<f64>>, String> {
    read_series(bytes, options).map(|series| series.rows.concat()).map_err(|error| error.to_string())
}

#[test]
fn every_spelling_gives_the_same_numbers() {
    let clean = "year,flow\n1871,1120.5\n1872,\n1873,-9.25\n";
    let utf16: Vec<u8> =
        [0xFEFF].into_iter().chain(clean.encode_utf16()).flat_map(u16::to_le_bytes).collect();
    let files: [&[u8]; 13] = [
        clean.as_bytes(),
        &utf16,
        b"\xEF\xBB\xBFyear,flow\r\n1871,1120.5\r\n1872,NA\r\n1873,-9.25\r\n,\r\n\r\n",
        b"Jahr;H\xF6he\r1871;1.120,5\r1872;#N/A\r1873;-9,25\r",
        "year\tflow\n1871\t1 120.5\n1872\t.\n1873\t\u{2212}9.25".as_bytes(),
        b"Flow at Aswan\n# from a book\n\n\"year\",\"flow\"\n1871,\"1,120.5\"\n1872,null\n1873,-925e-2\n",
        b"\"\",\"year\",\"flow\"\n\"1\",1871,1120.5\n\"2\",1872,NA\n\"3\",1873,-9.25\n",
        b"date,flow\n15 Mar 2001,-9.25\n14 Mar 2001,NaN\n13 Mar 2001,1120.5\n",
        b"  1871   1120.5\n  1872       NA\n  1873    -9.25\n",
        b"1120.5\n\n-9.25\n",
        b"1120.5, NA, -9.25",
        b"[1120.5, null, -9.25]",
        br#"[{"year": 1871, "flow": 1120.5}, {"year": 1872, "flow": NaN}, {"year": 1873, "flow": -9.25}]"#,
    ];
    for file in files {
        assert_eq!(
            read(file, &ReadOptions::default()),
            Ok(vec![Some(1120.5), None, Some(-9.25)]),
            "{}",
            String::from_utf8_lossy(file)
        );
    }
}

#[test]
fn a_refusal_names_its_cause() {
    let cases: [(&[u8], &str); 7] = [
        (b"year\n1871\n1872\n", "the file has 0"),
        (b"year,flow\n1871,1\n1872,high\n1873,2\n", "\"high\" in row 3, column \"flow\""),
        (b"year;flow\n1871;1,234\n1872;2,345\n", "decimal mark or a thousands separator"),
        (b"a,b\n0.5,0.2\n0.1,0.9\n", "Several columns hold values (\"a\", \"b\")"),
        (b"nothing here", "no numbers"),
        (b"PK\x03\x04", "workbook"),
        (&vec![b'1'; 21 << 20], "larger than 20 MB"),
    ];
    for (file, cause) in cases {
        let error = read(file, &ReadOptions::default()).unwrap_err();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn options_settle_what_is_ambiguous() {
    let with_mark = |decimal| {
        read(b"year;flow\n1871;1,234\n", &ReadOptions { decimal: Some(decimal), ..ReadOptions::default() })
    };
    assert_eq!(with_mark(DecimalMark::Comma), Ok(vec![Some(1.234)]));
    assert_eq!(with_mark(DecimalMark::Point), Ok(vec![Some(1234.0)]));
    let both = ReadOptions { columns: vec!["b".into(), "a".into()], width: 2, decimal: None };
    assert_eq!(read(b"a,b\n0.5,0.2\n0.1,\n", &both), Ok(vec![Some(0.2), Some(0.5), None, Some(0.1)]));
}

proptest! {
    #![proptest_config(seeded(20_000))]

    #[test]
    fn any_file_gives_an_error_or_finite_numbers(
        file in prop_oneof![
            prop::collection::vec(any::<u8>(), 0..60),
            "([0-9]{1,4}|[-,;.\t\n\n\"# :/e]|NA|year|é|[\\[\\]{}]){0,30}".prop_map(String::into_bytes),
        ],
        width in 1usize..3,
    ) {
        if let Ok(series) = read_series(&file, &ReadOptions { width, ..ReadOptions::default() }) {
            prop_assert!(!series.rows.is_empty());
            prop_assert!(series.rows.iter().all(|row| row.len() == width && row.iter().flatten().all(|value| value.is_finite())));
        }
    }
}
