//! What the readers of XML share.

use quick_xml::events::BytesStart;

/// An attribute's value, or nothing.
pub fn attribute(element: &BytesStart, name: &str) -> String {
    let found = element.try_get_attribute(name).ok().flatten();
    let value = found.and_then(|found| {
        found
            .normalized_value(quick_xml::XmlVersion::default())
            .ok()
    });
    value.unwrap_or_default().into()
}
