"""Kernels whose sources are linked, what a race's alarm says, and what is assumed of tasks."""

from expectations import CASES, found, result_of

KERNEL = """\
static struct { void (*code)(void *); } ready[2];
static int count;
long xTaskCreate(void (*code)(void *), char *name, short depth, void *given, long rank, void *out)
{ ready[count++].code = code; return 1; }
void vTaskStartScheduler(void) { __asm volatile("svc 0"); for (;;) {} }
void vTaskSwitchContext(void) { count = 1 / count; }
"""
APPLICATION = """\
long xTaskCreate(void (*)(void *), char *, short, void *, long, void *);
void vTaskStartScheduler(void);
static char buffer[4];
static void task(void *unused) { for (int i = 0; i <= 4; i++) buffer[i] = 0; }
int main(void) { xTaskCreate(task, "task", 1, 0, 1, 0); vTaskStartScheduler(); }
"""


def test_a_linked_kernel_is_replaced_by_its_model(tmp_path):
    (tmp_path / "tasks.c").write_text(KERNEL)
    (tmp_path / "main.c").write_text(APPLICATION)
    result = result_of(tmp_path / "main.c", tmp_path / "tasks.c", target="arm-cortex-m")
    assert found(result) == {(4, "out-of-bounds")}
    assert result["functions"] == {"main.c": {"task": "", "main": ""}}
    assert any("as FreeRTOS documents" in each["message"] for each in result["assumptions"])


def test_a_kernel_alone_is_analyzed_like_any_library(tmp_path):
    (tmp_path / "tasks.c").write_text(KERNEL)
    assert (6, "division-by-zero") in found(result_of(tmp_path / "tasks.c"))


def test_a_race_shows_both_sides():
    (alarm,) = result_of(CASES / "tasks/lost_update.c")["alarms"]
    assert alarm["message"] == (
        "the handler `TIM2_IRQHandler` may write `pending` while it is written here,"
        " so an update may be lost"
    )
    assert [line["line"] for line in alarm["slice"]] == [9, 20]


def test_races_are_off_by_default():
    assert found(result_of(CASES / "tasks/lost_update.c", enable=[])) == set()


def test_a_task_that_is_listed_twice_has_two_instances(tmp_path):
    path = tmp_path / "main.c"
    path.write_text(
        "static unsigned n;\nvoid tick(void) { n++; }\nint main(void) { for (;;) {} }\n"
    )
    for count, expected in ((1, set()), (2, {(2, "data-race")})):
        result = result_of(path, tasks=[{"function": "tick"}] * count, enable=["data-race"])
        assert found(result) == expected
        assert result["settings_met"]["tasks"][0] == "tick"


def test_a_handler_that_waits_for_its_interrupt_is_an_assumption():
    result = result_of(CASES / "interrupts/isr_before_enable.c")
    assert any("is disabled at reset" in each["message"] for each in result["assumptions"])
