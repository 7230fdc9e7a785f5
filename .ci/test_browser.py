"""Reports in headless Chromium. WAITLAB names the binary; SCREENSHOTS, if set, a folder for pictures of them."""

import os
import shutil
import subprocess
from collections.abc import Iterator
from pathlib import Path

import pytest
from playwright.sync_api import Page, expect, sync_playwright

WAITLAB = os.environ["WAITLAB"]
EXAMPLES = Path(__file__).parent.parent / "scripts" / "examples"
SCRIPT = """
    let names = ["<img src=x onerror=alert(1)>", "=1+1", "b", "a|b"];
    let rows = table(#{ name: names, x: [1, 2, 3, 4], y: [10, 9.5, (), 100] });
    title("</title><script>alert(1)</script>");
    show(rows);
    plot(rows, #{ x: "x", y: "y" });
    plot(rows, #{ x: "name", y: "y", by: "name", kind: "bars" });
"""
CROWDED = """
let rows = table(#{ x: [1, 2, 3], "a long name for a series": [1, 1.02, 3], b: [3, 2, 1] });
let lines = [[1, "the first line"], [1.02, "a second close by"], [3, "last"]];
for kind in ["line", "area"] {
    for legend in ["below", "above", "right"] {
        for size in [#{}, #{ width: 700, height: 330 }] {
            let ys = rows.columns().extract(1);
            plot(rows, size + #{ x: "x", y: ys, kind: kind, legend: legend, x_lines: lines, y_lines: lines });
        }
    }
}
"""
WIDE = """
let day = sweep("mmc", #{ service_rate: 1, servers: 2 }, #{ arrival_rate: linspace(0.1, 1.9, 96) });
show(day.key_columns(["arrival_rate", "mean_wait"]));
"""
# The labels that are cut off by the edge of their plot, lie within its axes, or lie on another.
MISPLACED_LABELS = """[...document.querySelectorAll(".plot svg")].flatMap((plot) => {
    const frame = plot.getBoundingClientRect();
    const data = plot.querySelector(".axes").getBoundingClientRect();
    const meet = (a, b, by) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > by
        && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > by;
    const texts = [...plot.querySelectorAll("text")];
    return texts.filter((text) => {
        const box = text.getBoundingClientRect();
        const isOut = box.left < frame.left - 1 || box.right > frame.right + 1 || box.bottom > frame.bottom + 1;
        const isHit = (other) => other !== text && meet(box, other.getBoundingClientRect(), 3);
        return isOut || meet(box, data, 3) || texts.some(isHit);
    }).map((text) => text.textContent);
})"""


@pytest.fixture
def page() -> Iterator[Page]:
    """Fails the test on any console error, dialog, or request for anything but the page itself."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        tab, faults = browser.new_page(), []
        tab.on("console", lambda message: message.type in ("error", "warning") and faults.append(message.text))
        tab.on("pageerror", lambda error: faults.append(str(error)))
        tab.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        tab.on("request", lambda request: request.url.endswith("/alone.html") or faults.append(request.url))
        yield tab
        browser.close()
        assert faults == []


def open_report(page: Page, folder: Path, *arguments: str | Path) -> None:
    subprocess.run([WAITLAB, *arguments, "--out", folder / "out"], check=True, capture_output=True)
    page.goto((folder / "out" / "report.html").rename(folder / "alone.html").as_uri())


def test_hover_sort_and_download(page: Page, tmp_path: Path) -> None:
    (tmp_path / "test.rhai").write_text(SCRIPT)
    open_report(page, tmp_path, "run", tmp_path / "test.rhai")
    assert page.title() == "</title><script>alert(1)</script>"

    page.locator(".plot").first.locator(".mark").nth(1).hover()
    expect(page.locator("#tip")).to_have_text("x: 2\ny: 9.5")
    page.locator(".plot").last.locator(".mark").first.hover()
    expect(page.locator("#tip")).to_contain_text("<img src=x")
    page.locator("h1").hover()
    expect(page.locator("#tip")).to_be_hidden()

    for order in (["9.5", "10.0", "100.0", ""], ["100.0", "10.0", "9.5", ""]):
        page.get_by_role("button", name="y").click()
        expect(page.locator("td:nth-child(3)")).to_have_text(order)

    with page.expect_download() as download:
        page.get_by_text("Download CSV").click()
    assert Path(download.value.path()).read_text() == (tmp_path / "out" / "table-1.csv").read_text()


@pytest.mark.parametrize("name", ["reproduce", *sorted(path.stem for path in EXAMPLES.glob("*.rhai"))])
def test_each_report_fits_a_desk_a_phone_and_paper(page: Page, tmp_path: Path, name: str) -> None:
    open_report(page, tmp_path, *(["reproduce"] if name == "reproduce" else ["run", EXAMPLES / f"{name}.rhai"]))
    for medium, width, scheme in (("screen", 1100, "light"), ("screen", 375, "dark"), ("print", 700, "light")):
        page.emulate_media(media=medium, color_scheme=scheme)
        page.set_viewport_size({"width": width, "height": 800})
        assert page.evaluate("document.documentElement.scrollWidth") <= width, f"{medium} at {width}"
        answer = page.locator(".headlines" if name == "reproduce" else ".recommendation p").first.bounding_box()
        assert answer and answer["y"] + answer["height"] < 800
        if folder := os.environ.get("SCREENSHOTS"):
            page.screenshot(path=f"{folder}/{name}-{width}.png", full_page=name != "reproduce")
            assert page.evaluate(MISPLACED_LABELS) == []


def test_no_label_covers_data_or_another_label(page: Page, tmp_path: Path) -> None:
    (tmp_path / "test.rhai").write_text(CROWDED)
    open_report(page, tmp_path, "run", tmp_path / "test.rhai")
    assert page.locator(".plot").count() == 12
    for width in (1100, 375):
        page.set_viewport_size({"width": width, "height": 800})
        assert page.evaluate(MISPLACED_LABELS) == []


def test_a_days_table_shows_whole_with_its_keys_in_view_on_a_phone(page: Page, tmp_path: Path) -> None:
    (tmp_path / "test.rhai").write_text(WIDE)
    page.set_viewport_size({"width": 375, "height": 800})
    open_report(page, tmp_path, "run", tmp_path / "test.rhai")
    box = page.locator(".scroll")
    assert box.evaluate("(box) => box.scrollWidth > 2 * box.clientWidth && box.scrollHeight <= box.clientHeight")
    for scrolled in (0, 300, 9999):
        box.evaluate(f"(box) => box.scrollLeft = {scrolled}")
        for name in ("arrival_rate", "mean_wait"):
            expect(page.locator(f"th[title={name}]")).to_be_in_viewport(ratio=0.95)


def test_dark_mode_is_followed_and_cautions_open_from_the_top(page: Page, tmp_path: Path) -> None:
    open_report(page, tmp_path, "run", EXAMPLES / "call_centre.rhai")
    for scheme, paper in (("light", "rgb(255, 255, 255)"), ("dark", "rgb(20, 24, 31)")):
        page.emulate_media(color_scheme=scheme)
        expect(page.locator("body")).to_have_css("background-color", paper)
        expect(page.locator(".plot rect")).to_have_css("fill", paper)
        ink = page.evaluate("getComputedStyle(document.body).color")
        expect(page.locator(".plot .legend").first).to_have_css("fill", ink)
    expect(page.locator("#cautions li").first).to_be_hidden()
    page.locator(".doubts a").click()
    expect(page.locator("#cautions li").first).to_be_in_viewport()
