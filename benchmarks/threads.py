"""Times programs with few and with many handlers or tasks: threads.py [HANDLERS] [TASKS]."""

import sys
import tempfile
import time
from pathlib import Path

from analyzer.api import analyze, prepare

PRELUDE = "extern volatile unsigned char in, out;\nstatic int last;\n"
FREERTOS = """\
long xTaskCreate(void (*)(void *), const char *, short, void *, unsigned long, void **);
long xQueueSemaphoreTake(void *, unsigned), xQueueGenericSend(void *, void *, unsigned, long);
void *xQueueCreateMutex(char), vTaskStartScheduler(void), vTaskDelay(unsigned);
static void *lock;
"""


def each(count, text):
    return "".join(text.format(i) + "\n" for i in range(count))


def handlers(count):
    handler = (
        "static int at{0}, ring{0}[16];\nvoid D{0}_IRQHandler(void)"
        " {{ ring{0}[at{0}] = in; if (++at{0} == 16) at{0} = 0; last = {0}; }}"
    )
    uses = each(count, "out = ring{0}[at{0}] / (last + 1);")
    return f"{PRELUDE}{each(count, handler)}int main(void) {{ for (;;) {{\n{uses}}} }}\n"


def tasks(count):
    task = (
        "static int at{0}, ring{0}[16];\nstatic void task{0}(void *unused) {{ for (;;) {{\n"
        "ring{0}[at{0}] = in; if (++at{0} == 16) at{0} = 0; xQueueSemaphoreTake(lock, -1);\n"
        "out = 100 / (last + 1); last = {0}; xQueueGenericSend(lock, 0, 0, 0); vTaskDelay(1); }} }}"
    )
    starts = each(count, 'xTaskCreate(task{0}, "", 100, 0, 1 + {0} % 5, 0);')
    main = f"int main(void) {{ lock = xQueueCreateMutex(1);\n{starts}vTaskStartScheduler(); }}\n"
    return PRELUDE + FREERTOS + each(count, task) + main


def seconds(source):
    """Of the analysis alone, the least of three runs."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "main.c").write_text(source)
        request = {"root": folder, "sources": [{"path": "main.c"}], "target": "arm-cortex-m"}
        prepared = prepare(request | {"interrupts": ["*_IRQHandler"], "enable": []})
        times = []
        for _ in range(3):
            start = time.process_time()
            result = analyze(prepared)
            times.append(time.process_time() - start)
    assert result["error"] is None and not result["alarms"], result["error"] or result["alarms"]
    return min(times)


if __name__ == "__main__":
    sizes = [int(each) for each in sys.argv[1:]] + [20, 5][len(sys.argv) - 1 :]
    for shape, count in zip((handlers, tasks), sizes, strict=True):
        few, many = seconds(shape(count)), seconds(shape(10 * count))
        ratio = f"{many / few:.1f} times as long"
        print(f"{count} and {10 * count} {shape.__name__}: {few:.2f} s, {many:.2f} s, {ratio}")
