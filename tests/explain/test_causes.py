"""What alarms are put down to, and what they advise, in firmware."""

from expectations import result_of


def analyze(tmp_path, text, **settings):
    (tmp_path / "unit.c").write_text(text)
    result = result_of(tmp_path / "unit.c", **settings)
    assert result["error"] is None, result["error"]
    return result


def origins(result):
    return [alarm["origin"]["summary"] for alarm in result["alarms"]]


def test_a_stray_write_is_the_origin_of_all_its_victims(tmp_path):
    text = """int a, b, c; static const int t[2]; void *where(void);
    int main(void) { int *p = where(); a = b = c = 1;
    *p = 5;
    int sum = t[a]; sum += t[b]; return sum + t[c]; }"""
    expected = "the write to `*p` at unit.c:3, which may change other variables"
    assert origins(analyze(tmp_path, text)) == [expected] * 3


def test_the_input_that_most_alarms_share_is_the_origin_of_each(tmp_path):
    text = "volatile int shared, a, b;\nint f(void) { int s = shared; return a + s; }\n"
    text += "int g(void) { int s = shared; return b + s; }"
    assert origins(analyze(tmp_path, text)) == ["`shared`, which has no range"] * 2


def test_a_volatile_index_is_traced_to_the_store_that_is_too_large(tmp_path):
    text = """static volatile unsigned char head; static char ring[28];
    void reset(void) { head = 0; }
    void advance(unsigned char by) { head = by & 31; }
    void put(void) { ring[head] = 1; }"""
    (alarm,) = analyze(tmp_path, text)["alarms"]
    notes = {line["line"]: line["note"] for line in alarm["slice"]}
    assert "whenever `advance` runs" in notes[3]
    assert 2 not in notes
    assert "head" not in "".join(each for each in alarm["advice"] if "[inputs]" in each)


def test_a_buffer_of_the_hardware_is_named_as_one(tmp_path):
    text = """static unsigned char rx[4], t[4];
    int main(void) { *(volatile long *)0x4000 = (long)rx; return t[rx[1]]; }"""
    result = analyze(tmp_path, text)
    assert origins(result) == ["`rx`, which hardware fills"]
    assert any("hardware is given `rx`" in each["message"] for each in result["assumptions"])


def test_a_flood_of_floats_names_its_inputs_and_what_bounding_them_removes(tmp_path):
    text = "volatile float speed, load; volatile int raw; int next(void) { return raw + 1; }\n"
    for n in range(7):
        text += f"float f{n}(void) {{ return {'speed' if n % 2 else 'load'} * {n + 2}; }}\n"
    text += "float ratio(void) { return 1 / speed; }"
    found = origins(analyze(tmp_path, text))
    (summary,) = {each for each in found if "bounding" in each}
    assert summary.startswith("`speed` and `load`") or summary.startswith("`load` and `speed`")
    assert summary.endswith("to [-1000, 1000] removes 7 alarms")
    bounded = analyze(tmp_path, text, inputs={"speed": [-1000, 1000], "load": [-1000, 1000]})
    assert len(bounded["alarms"]) == len(found) - 7


def test_a_program_is_never_told_to_link_itself(tmp_path):
    text = """int *get(void); void fill(int *); int uncalled(int **p) { return **p; }
    int main(void) { int n = 1; fill(&n); return 9 / n + *get(); }"""
    result = analyze(tmp_path, text, programs=[{}], details=["assumed"])
    advice = [each for alarm in result["alarms"] + result["assumed"] for each in alarm["advice"]]
    assert "If `fill` is written in C, add its file to the program's `sources`." in advice
    assert not [each for each in advice if "[[programs]]" in each]
