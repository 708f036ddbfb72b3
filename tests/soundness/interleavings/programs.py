"""Writes a random program twice: as C, and as steps for the scheduler."""

from dataclasses import dataclass, field

VARIABLES = ("a", "b", "c")
PRELUDE = """\
#include <stdint.h>
long xTaskCreate(void (*)(void *), const char *, uint16_t, void *, unsigned long, void **);
void vTaskStartScheduler(void), vTaskDelay(uint32_t), vTaskDelete(void *), vTaskSuspendAll(void);
void vPortEnterCritical(void), vPortExitCritical(void), __disable_irq(void), __enable_irq(void);
void *xQueueCreateMutex(uint8_t), *xQueueGenericCreate(unsigned long, unsigned long, uint8_t);
long xQueueSemaphoreTake(void *, uint32_t), xQueueReceive(void *, void *, uint32_t);
long xQueueGenericSend(void *, const void *, uint32_t, long), xTaskResumeAll(void);
void NVIC_EnableIRQ(int), NVIC_SetPriority(int, uint32_t), __set_BASEPRI(uint32_t);
int pthread_create(unsigned long *, void *, void *(*)(void *), void *);
int pthread_join(unsigned long, void **);
int pthread_mutex_lock(long *), pthread_mutex_trylock(long *), pthread_mutex_unlock(long *);
enum { t1_IRQn = 1, t2_IRQn, t3_IRQn, t4_IRQn };
#define PORT (*(volatile int *)0x40000034u)
static void *queue, *locks[2];
static long mutexes[2];"""


@dataclass
class Thread:
    kind: str  # "main", "task" or "handler"
    priority: int = 0  # a larger one is more urgent
    steps: list = field(default_factory=list)


class Writer:
    """`system` is "freertos", "posix" or "bare". The second lock of FreeRTOS is a semaphore."""

    def __init__(self, rng):
        self.rng = rng
        self.system = rng.choice(["freertos", "freertos", "posix", "bare"])
        self.initial = tuple(rng.randrange(3) for _ in VARIABLES)
        self.in_struct = rng.random() < 0.3
        self.lines = PRELUDE.split("\n")
        self.threads = [Thread("main")]
        self.steps = []
        # Most programs keep to one way of protection, so that there is something to prove.
        self.habit = rng.choice([*self._sections("task"), None])
        values = ", ".join(map(str, self.initial))
        named = ", ".join(f"{v} = {n}" for v, n in zip(VARIABLES, self.initial, strict=True))
        record = f"static struct {{ int a, b, c; }} s = {{{values}}};"
        self.lines.append(record if self.in_struct else f"static int {named};")
        kinds = {
            "freertos": ["task", "task", rng.choice(["task", "handler", "twin", None])],
            "posix": ["task", rng.choice(["task", "twin"])],
            "bare": ["handler", rng.choice(["handler", None])],
        }
        self._names = {}
        for kind in filter(None, kinds[self.system]):
            self._thread(kind)
        self._main()

    def source(self):
        return "\n".join(self.lines) + "\n"

    def name(self, variable):
        return ("s." if self.in_struct else "") + VARIABLES[variable]

    def _emit(self, text, *steps):
        self.lines.append(text)
        self.steps += [list(step) for step in steps]

    def _thread(self, kind):
        number = len(self.threads)
        if kind == "twin":
            self.threads.append(self.threads[-1])
            self._names[number] = self._names[number - 1]
            return
        thread = Thread(kind, self.rng.randrange(1, 4))
        self.threads.append(thread)
        self.steps, self._names[number] = thread.steps, f"t{number}"
        loops = kind == "task" and self.rng.random() < (0.3 if self.system == "posix" else 0.8)
        result = "void *" if self.system == "posix" else "void "
        head = f"void t{number}_IRQHandler(void)"
        head = head if kind == "handler" else f"static {result}t{number}(void *unused)"
        self._emit(f"{head} {{ int r = 1; {'for (;;) ' if loops else ''}{{")
        self._body(kind, self.rng.randrange(1, 4), ())
        if loops and self.system == "freertos" and self.rng.random() < 0.9:
            self._emit("vTaskDelay(1);", ("delay",))
        ending = {"posix": "return 0;", "freertos": "vTaskDelete(0);"} if kind == "task" else {}
        self._emit(f"}} {ending.get(self.system, '')} }}", ("jump", 0) if loops else ("end",))

    def _main(self):
        rng, self.steps = self.rng, self.threads[0].steps
        self._emit("int main(void) { int r = 1; unsigned long ids[5];")
        if self.system == "freertos":
            self._emit("locks[0] = xQueueCreateMutex(1), locks[1] = xQueueGenericCreate(1, 0, 3);")
            self._emit(
                "queue = xQueueGenericCreate(1, 4, 0), xQueueGenericSend(locks[1], 0, 0, 0);"
            )
        waiting = []
        for number, thread in enumerate(self.threads[1:], 1):
            self._body("main", rng.randrange(2), ())
            self._start(number, thread)
            waiting.append(number)
            if self.system == "posix" and rng.random() < 0.25:
                self._join(waiting)
        self._body("main", rng.randrange(2), ())
        if self.system == "freertos":
            self._emit("vTaskStartScheduler(); }", ("start",), ("end",))
            return
        while self.system == "posix" and waiting and rng.random() < 0.8:
            self._join(waiting)
        top = len(self.steps)
        self._emit("for (;;) {" if self.system == "bare" else "{")
        self._body("main", rng.randrange(1, 4), ())
        self._emit("} }", ("jump", top) if self.system == "bare" else ("end",))

    def _start(self, number, thread):
        name = self._names[number]
        if thread.kind == "handler":
            text = f"NVIC_SetPriority({number}, {8 - thread.priority}), NVIC_EnableIRQ({number});"
        elif self.system == "posix":
            text = f"pthread_create(&ids[{number}], 0, {name}, 0);"
        else:
            text = f'xTaskCreate({name}, "", 1, 0, {thread.priority}, 0);'
        self._emit(text, ("create", number))

    def _join(self, waiting):
        number = waiting.pop(self.rng.randrange(len(waiting)))
        self._emit(f"pthread_join(ids[{number}], 0);", ("join", number))

    def _sections(self, kind):
        if self.system == "posix":
            return ["lock0", "lock0", "lock1"]
        if self.system == "bare":
            return ["mask", "base"] if kind != "handler" else ["mask"]
        return ["lock0", "lock0", "lock1", "critical", "suspend"] if kind == "task" else []

    def _body(self, kind, count, inside):
        rng = self.rng
        for _ in range(count):
            free = [each for each in self._sections(kind) if each not in inside]
            may_block = kind == "task" and not {"critical", "suspend"} & set(inside)
            free = [
                each for each in free if may_block or self.system != "freertos" or "k" not in each
            ]
            if self.habit in free and not inside and rng.random() < 0.8:
                self._section(kind, self.habit, inside)
            elif free and len(inside) < 2 and rng.random() < 0.2:
                self._section(kind, rng.choice(free), inside)
            elif self.system == "freertos" and may_block and rng.random() < 0.2:
                self._kernel_call()
            else:
                self._access()

    def _section(self, kind, section, inside):
        skip = None
        if section.startswith("lock"):
            lock, tries = int(section[-1]), self.rng.random() < 0.3
            if self.system == "posix":
                take = f"!pthread_mutex_{'try' if tries else ''}lock(&mutexes[{lock}])"
                give = f"pthread_mutex_unlock(&mutexes[{lock}]);"
            else:
                take = f"xQueueSemaphoreTake(locks[{lock}], {0 if tries else '0xFFFFFFFFu'})"
                give = f"xQueueGenericSend(locks[{lock}], 0, 0, 0);"
            self._emit(f"if ({take}) {{", ("try" if tries else "take", lock, None))
            skip, closing = self.steps[-1], (f"{give} }}", ("give", lock))
        else:
            level = self.rng.randrange(1, 4) if section == "base" else 9
            opening, end = {
                "critical": ("vPortEnterCritical();", "vPortExitCritical();"),
                "suspend": ("vTaskSuspendAll();", "xTaskResumeAll();"),
                "mask": ("__disable_irq();", "__enable_irq();"),
                "base": (f"__set_BASEPRI({(8 - level) * 16});", "__set_BASEPRI(0);"),
            }[section]
            guard = "mask" if section == "critical" else section
            self._emit(opening, ("guard", guard, level))
            closing = (end, ("guard", guard, 0))
        self._body(kind, self.rng.randrange(1, 4), (*inside, section))
        self._emit(*closing)
        if skip is not None:
            skip[2] = len(self.steps)

    def _kernel_call(self):
        self._emit(
            *self.rng.choice(
                [
                    ("vTaskDelay(1);", ("delay",)),
                    ("vTaskDelay(1);", ("delay",)),
                    ("xQueueGenericSend(queue, &r, 0, 0);", ("send",)),
                    ("xQueueReceive(queue, &r, 0);", ("receive",)),
                    ("xQueueGenericSend(locks[1], 0, 0, 0);", ("give", 1)),
                ]
            )
        )

    def _access(self):
        """`t` and `u` are the scheduler's registers for the operands of one statement."""
        rng, line = self.rng, len(self.lines) + 1
        v, w = rng.sample(range(len(VARIABLES)), 2) if rng.random() < 0.3 else rng.sample([0, 1], 2)
        x, y, n, m = self.name(v), self.name(w), rng.randrange(4), rng.randrange(4)
        after = len(self.steps) + 4
        test = [("load", "t", v), ("skip", n, after), ("load", "t", v), ("check", n, line)]
        increment = [("load", "t", v), ("add", 1), ("store", "t", v)]
        pair = [("load", "t", v), ("load", "u", w), ("subtract",), ("check", n - 1, line)]
        flagged = [("load", "t", w), ("skip", 0, after), ("load", "t", v), ("check", n, line)]
        both = [("set", n), ("store", "t", v), ("set", m), ("store", "t", w)]
        text, steps = rng.choice(
            [
                (f"{x} = {n};", [("set", n), ("store", "t", v)]),
                (f"{x} = {n}, {x} = {m};", [*both[:3], ("store", "t", v)]),
                (f"{x} = {n}, {y} = {m};", both),
                (f"{x} = r;", [("store", "r", v)]),
                (f"r = {x};", [("load", "r", v)]),
                (f"{x} = ({x} + 1) & 3;", increment),
                (f"{x} = {y};", [("load", "t", w), ("store", "t", v)]),
                (f"PORT = 100 / ({x} - {n});", [("load", "t", v), ("check", n, line)]),
                (f"PORT = 100 / (r - {n});", [("copy",), ("check", n, line)]),
                (f"if ({x} != {n}) PORT = 100 / ({x} - {n});", test),
                (f"if ({x} != {n}) PORT = 100 / ({x} - {n});", test),
                (f"if ({y}) PORT = 100 / ({x} - {n});", flagged),
                (f"PORT = 100 / ({x} - {y} - {n - 1});", pair),
            ]
        )
        self._emit(text, *steps)
