"""Evaluating, sweeping and solving, against the command and closed forms."""

import datetime
import json
import pickle
from fractions import Fraction

import numpy
import pandas
import polars
import pytest
import waitlab

QUEUE = {"arrival_rate": 10, "service_rate": 1}


@pytest.mark.parametrize("name", waitlab.models())
def test_every_model_gives_the_commands_digits(name, command):
    example = waitlab.models(name).example
    printed = command("eval", name, *(f"{key}={json.dumps(value)}" for key, value in example.items()))
    for _ in range(2):  # A quick question takes another way the second time.
        result = waitlab.evaluate(name, **example)
        assert (result.to_dict(), result.accuracy) == (printed["metrics"], printed["accuracy"])
    assert (result.params, result.notes) == (printed["params"], printed["notes"])


@pytest.mark.parametrize(
    "counts",
    [
        (2, 4),
        range(2, 5, 2),
        numpy.array([2, 4], dtype="uint8"),
        [numpy.float32(2), Fraction(4)],
        pandas.Series([2, 4], index=[7, 3], dtype="Int64"),
        pandas.Index([2, 4]),
        polars.Series([2, 4]),
    ],
)
def test_any_sequence_is_a_list_and_an_axis(counts):
    pool = {"arrival_rate": 1, "service_rates": [2, 1]}
    assert waitlab.evaluate("pool", pool, counts=counts) == waitlab.evaluate("pool", pool, counts=[2, 4])
    swept = waitlab.sweep("mmc", over={"servers": counts}, arrival_rate=1, service_rate=1)
    assert swept["p_wait"] == pytest.approx([1 / 3, 1 / 49])


def test_parameters_come_from_files_results_and_entries(tmp_path):
    (tmp_path / "pool.ron").write_text("(arrival_rate: 1, service_rates: [9, 2])")
    first = waitlab.evaluate("pool", "pool.ron", **{"counts[0]": 0}, counts=[1, 1], patience=None)
    assert first.mean_wait == pytest.approx(0.5)
    assert waitlab.evaluate("pool", first, {"counts[1]": 5}, counts=[3, 3]).params["counts"] == [3, 3]
    row = pandas.DataFrame({"arrival_rate": [1], "service_rate": [2], "servers": [1]})
    assert waitlab.evaluate("mmc", row).mean_wait == waitlab.evaluate("mmc", row.iloc[0]).mean_wait == 0.5
    assert waitlab.evaluate("pool", first, arrival_rate=1.5).mean_wait == pytest.approx(1.5)


def test_times_become_the_unit_of_their_parameter():
    replica = {"token_ms": 0, "kv_token_ms": 0, "input_tokens": 1, "output_tokens": 2, "population": 1}
    step, pause = datetime.timedelta(milliseconds=250), numpy.timedelta64(1500, "ms")
    result = waitlab.evaluate("llm_sim", replica, step_ms=step, think_time=pause, arrival_scv=0)
    assert result.throughput == pytest.approx(0.5)


def test_a_sweep_goes_into_either_frame_with_its_gaps(command):
    swept = waitlab.sweep("mmc", over={"servers": range(10, 13)}, **QUEUE)
    printed = command("sweep", "mmc", "arrival_rate=10", "service_rate=1", "--over", "servers=10..13")
    assert list(swept) == printed and list(swept[1:]) == printed[1:]
    for frame in (swept.to_pandas(), swept.to_polars()):
        assert list(frame.columns) == swept.columns
        assert list(frame["status"]) == ["unstable", "ok", "ok"]
        assert list(frame["mean_wait"])[1:] == swept["mean_wait"][1:]
        assert "int64" in str(frame["servers"].dtype).lower()
    assert swept.to_pandas()["mean_wait"].isna().sum() == swept.to_polars()["mean_wait"].null_count() == 1
    frame = swept.to_pandas()
    frame.loc[1, "mean_wait"] = -1
    assert swept[1]["mean_wait"] > 0


def test_solve_gives_the_value_and_the_model_there():
    answer = waitlab.solve("mmc", min="servers", targets=["p_wait<=0.2"], **QUEUE)
    assert answer.value == answer.params["servers"] == 14
    assert answer.p_wait == answer.metrics["p_wait"] == pytest.approx(0.17413, abs=1e-5)
    assert waitlab.solve("mmc", max="arrival_rate", targets="mean_wait<=1", servers=1, service_rate=1).value == (
        pytest.approx(0.5)
    )


def test_each_fault_has_its_type_and_names_its_cause():
    circle = []
    circle.append(circle)
    for kind, words, more in [
        (waitlab.Unstable, "not below the service capacity 10", {"servers": 10}),
        (waitlab.BadInput, "did you mean `servers`", {"severs": 11}),
        (waitlab.BadInput, "servers is a set", {"servers": {11}}),
        (waitlab.BadInput, "servers = NaN", {"servers": numpy.nan}),
        (waitlab.BadInput, "nested too deeply", {"servers": circle}),
        (waitlab.TooLarge, "entries", {"servers": range(10**30)}),
    ]:
        with pytest.raises(kind, match=words):
            waitlab.evaluate("mmc", QUEUE, **more)
    with pytest.raises(waitlab.Infeasible):
        waitlab.solve("mmc", QUEUE, min="servers", targets="mean_response<=0.5")
    with pytest.raises(waitlab.TooLarge):
        waitlab.sweep("mmc", QUEUE, over={"servers": range(1, 10**9)})
    with pytest.raises(KeyError, match="did you mean mean_wait"):
        waitlab.evaluate("mmc", QUEUE, servers=11)["mean_wiat"]
    assert issubclass(waitlab.Unstable, waitlab.BadInput) and issubclass(waitlab.BadInput, ValueError)


def test_a_note_is_a_warning_at_the_callers_line():
    with pytest.warns(waitlab.WaitlabWarning, match="70% of capacity") as caught:
        waitlab.evaluate("llm", waitlab.models("llm").example, arrival_rate=19)
    assert caught[0].filename == __file__


def test_results_show_themselves_and_survive_pickling():
    result = waitlab.evaluate("pool_sim", arrival_rate=1, service_rates=[2], customers=2000)
    table = waitlab.sweep("mmc", QUEUE, over={"servers": range(11, 99)})
    assert "±" in repr(result) and "half_width" not in result._repr_html_()
    assert "88 rows" in repr(table) and table._repr_html_().count("<tr>") == 31
    assert "arrival_rate" in waitlab.models("mmc")._repr_html_()
    for original in (result, table):
        assert pickle.loads(pickle.dumps(original)) == original


def test_a_plugins_models_need_no_python_and_its_panic_is_an_exception(built):
    plugin = next(path for path in (built / "examples").glob("libtest_plugin.*") if path.suffix != ".d")
    assert "loaded_mmc" in waitlab.load_plugin(plugin)
    assert waitlab.load_plugin(plugin) == [name for name in waitlab.models() if "loaded" in name or name == "fragile"]
    assert waitlab.evaluate("loaded_mmc", QUEUE, servers=12) == waitlab.evaluate("mmc", QUEUE, servers=12)
    with pytest.raises(waitlab.Failed, match="three is a crowd"):
        waitlab.evaluate("fragile", arrival_rate=1, service_rate=1, servers=3)
    with pytest.raises(waitlab.BadInput, match="cannot load"):
        waitlab.load_plugin(__file__)
