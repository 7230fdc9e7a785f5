"""Frames and files into fits, forecasts, replays and scripts."""

import datetime
import pickle
from pathlib import Path
from zoneinfo import ZoneInfo

import pandas
import polars
import pytest
import waitlab

START = datetime.datetime(2026, 3, 2, 9)


def calls(zone=None):
    """A call every 20 s, of 2.5 s and 7.5 s by turns. The name of their lengths says another unit."""
    return {
        "time": [START.replace(tzinfo=zone) + datetime.timedelta(seconds=20 * call) for call in range(200)],
        "talk_min": [datetime.timedelta(seconds=2.5 + 5 * (call % 2)) for call in range(200)],
    }


@pytest.mark.parametrize("zone", [None, ZoneInfo("Asia/Kolkata")])
@pytest.mark.parametrize(
    "frame",
    [dict, pandas.DataFrame, polars.DataFrame, polars.LazyFrame, lambda each: pandas.DataFrame(each).set_index("time")],
)
def test_a_frames_own_time_types_are_read(frame, zone):
    fitted = waitlab.fit(frame(calls(zone)), arrival="time", service="talk_min")
    assert not any("by its name" in warning for warning in fitted.warnings)
    assert fitted["arrival_rate"] == pytest.approx(0.05, rel=0.01)
    assert fitted["mean_service"] == 5
    assert fitted["by_time_of_day"][0]["start"] == 9 * 3600


@pytest.mark.parametrize("arrival", ["time", "Time", 1])
@pytest.mark.parametrize("frame", [dict, pandas.DataFrame, polars.DataFrame])
def test_elapsed_and_missing_times_are_read_whatever_the_unit_of_bare_numbers(frame, arrival):
    log = calls()
    log["time"] = [time - START for time in log["time"]]
    log["talk_min"][:2] = [None, None]
    fitted = waitlab.fit(frame(log), arrival=arrival, service="talk_min", unit="min")
    assert (fitted["arrival_rate"], fitted["mean_service"]) == (pytest.approx(0.05), 5)


def test_a_date_may_have_a_timedelta_for_its_time_of_day():
    log = pandas.DataFrame(calls())
    log["day"] = log["time"].dt.normalize()
    expected = waitlab.fit(log, arrival="time")["by_time_of_day"]
    log["time"] -= log["day"]
    assert waitlab.fit(log, date="day", arrival="time")["by_time_of_day"] == expected


def test_every_form_of_a_frame_gives_the_same_fit():
    log = pandas.DataFrame(calls()).assign(note="a\rb")
    expected = waitlab.fit(log, arrival=1, service=2)
    assert expected["rows"] == 200
    for form in (
        log.to_dict(),
        log.to_dict("records"),
        log.rename_axis("id"),
        {name: log[name].values for name in log},
    ):
        assert waitlab.fit(form, arrival=1, service=2).params == expected.params


@pytest.mark.parametrize("zone", [None, ZoneInfo("Asia/Kolkata")])
@pytest.mark.parametrize("frame", [pandas.DataFrame, polars.DataFrame])
def test_a_frame_is_replayed(frame, zone):
    log = frame(calls(zone))
    # A quarter of the speed makes the long calls 30 s, so each but the first of the short ones waits 10 s.
    replayed = waitlab.evaluate("pool_sim", arrival_times=log["time"], work=log["talk_min"], service_rates=0.25)
    assert replayed.mean_wait == pytest.approx(990 / 200)
    assert replayed.start_time == START.replace(tzinfo=zone or datetime.timezone.utc).timestamp()


def test_a_fit_has_the_commands_digits_and_goes_on_to_a_model(command, data):
    path = data / "generated_calls.csv"
    columns = {"arrival": "date+time", "service": "talk", "server": "agent"}
    printed = command("fit", path, *(f"--{name}={value}" for name, value in columns.items()))
    for source in (path, pandas.read_csv(path), polars.read_csv(path)):
        fitted = waitlab.fit(source, out="fitted.ron", **columns)
        assert (fitted.params, list(fitted["by_time_of_day"])) == (printed["params"], printed["by_time_of_day"])
    assert waitlab.evaluate("pool", fitted) == waitlab.evaluate("pool", "fitted.ron")
    assert pickle.loads(pickle.dumps(fitted)) == fitted
    assert "<details>" in fitted._repr_html_()


def test_benchmarks_may_be_several_frames(data):
    runs = pandas.read_csv(data / "generated_benchmarks.csv")
    fitted = waitlab.fit([group for _, group in runs.groupby("setup")], model="llm", max_num_seqs=256)
    assert fitted.params["step_ms"] == pytest.approx([7, 15], rel=0.05)


@pytest.mark.parametrize("frame", [pandas.DataFrame, polars.DataFrame])
def test_a_log_of_requests_may_have_timedeltas(frame):
    lengths = {"input_tokens": [100] * 200, "output_tokens": [11] * 200}
    times = {"ttft": [datetime.timedelta(milliseconds=30)] * 200, "latency": [datetime.timedelta(seconds=0.13)] * 200}
    run = waitlab.fit(frame({"time": calls()["time"], **lengths, **times}), model="llm")["by_run"][0]
    assert (run["mean_ttft_ms"], run["mean_itl_ms"]) == (30, 10)


def test_a_message_names_a_keyword_and_not_a_flag():
    with pytest.raises(waitlab.BadInput, match='date_order="dmy"'):
        waitlab.fit({"time": ["01/02/2026 09:00", "01/02/2026 09:05", "02/02/2026 09:00"]}, arrival="time")
    for read in (waitlab.fit, waitlab.run, waitlab.load_plugin, lambda path: waitlab.evaluate("mmc", path)):
        with pytest.raises(FileNotFoundError, match="absent"):
            read("absent")
    with pytest.raises(waitlab.BadInput, match="arival"):
        waitlab.fit(calls(), arival="time")


def test_forecast_and_backtest_have_the_commands_rows_and_a_report(command, data):
    log = data / "generated_weeks.csv"
    forecast = waitlab.forecast(pandas.read_csv(log), ahead=datetime.timedelta(days=3), out="forecast")
    assert list(forecast.table) == command("forecast", log, "--ahead=3d")
    assert forecast.to_pandas()["start"].dtype.kind == "M" and forecast.to_polars()["start"].dtype == polars.Datetime
    assert "waitlab.forecast" in Path("forecast/report.md").read_text()
    calls = pandas.read_csv(log)
    counts = pandas.Series(1, pandas.to_datetime(calls["date"] + " " + calls["time"])).resample("30min").sum()
    of_counts = waitlab.forecast(counts[counts > 0], arrival="time", count="count", ahead="3d")
    assert of_counts["arrivals"] == pytest.approx(forecast["arrivals"], rel=0.02)
    backtest = waitlab.backtest(log, train="14d")
    assert backtest["wait_error"] == command("backtest", log, "--train=14d")["wait_error"]
    assert "&lt;svg" in backtest._repr_html_()


def test_a_script_takes_pythons_values_and_prints_nothing(capfd):
    Path("echo.rhai").write_text("""
        time_unit("min");
        let log = read_table(setting("log", "none.csv", "a table"));
        let pause = setting("pause", "1min", "a time");
        let names = setting("names", ["a"], "words");
        print(`${sum(log["x"])} ${pause} ${names[1]} ${setting("on", false, "a flag")}`);
        print(read_table(setting("logs", ["none.csv"], "tables")[0]).len());
        show(log, "Rows");
        save("rows.csv", log);
    """)
    frame = pandas.DataFrame({"x": [3, 4]})
    hour = datetime.timedelta(hours=1)
    report = waitlab.run("echo.rhai", log=frame, logs=[frame], pause=hour, names=["b", "c d"], on=True)
    assert str(report).startswith("7 60 c d true\n2") and capfd.readouterr() == ("", "")
    assert (report.captions, report.tables[0]["x"]) == (["Rows"], [3, 4])
    report.save("report")
    assert Path("report/rows.csv").read_text().split() == ["x", "3", "4"]
    with pytest.raises(waitlab.BadInput, match="did you mean `pause`"):
        waitlab.run("echo.rhai", puase=1)


def test_reproduce_has_the_commands_cells(command):
    assert list(waitlab.reproduce("saglam", out="report").cells) == command("reproduce", "saglam")
    assert Path("report/report.html").exists()
