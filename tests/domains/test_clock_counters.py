"""Random counters: the bound that the operating time gives is reached, and is not passed."""

from concrete_expressions import assert_exact_alarms
from sampling import randomly

PROGRAM = """\
volatile unsigned char event;
void wait_for_clock(void);
static struct {{ {type} count; }} state = {{{start}}};
static void add({type} *count, int amount) {{ *count += amount; }}
static void check(void) {{
  if (event) __absint_assert(state.count <= {most} + {slack});
  if (event) __absint_assert(state.count >= {least} - {slack});
  if (event) __absint_assert(state.count < {most}); // alarm: assertion
  if (event) __absint_assert(state.count > {least}); // alarm: assertion
}}
int main(void) {{
  for (;;) {{
{body}
    check();
    wait_for_clock();
  }}
}}
"""
# With how many times each can add its amount in a tick.
UPDATES = [
    ("if (event) state.count += {};", 1),
    ("if (event) state.count = {} + state.count;", 1),
    ("if (event) add(&state.count, {});", 1),
    ("if (event) {{ long long old = state.count; state.count = old + {}; }}", 1),
    ("for (int i = 0; i < 3; i++) if (event) state.count += {};", 3),
]


@randomly(12)
def test_random_counters(tmp_path_factory, rng):
    ticks, start = rng.choice([50, 1000, 3_600_000]), rng.randint(-5, 5)
    updates = [(*rng.choice(UPDATES), rng.randint(-9, 9)) for _ in range(rng.randint(1, 4))]
    up = sum(times * max(amount, 0) for _, times, amount in updates)
    down = sum(times * min(amount, 0) for _, times, amount in updates)
    text = PROGRAM.format(
        type=rng.choice(["int", "long long"]),
        start=start,
        body="\n".join(update.format(amount) for update, _, amount in updates),
        most=start + up * (ticks + 1),
        least=start + down * (ticks + 1),
        slack=2 * (up - down),
    )
    folder = tmp_path_factory.mktemp("clock")
    assert_exact_alarms(folder, text, clock_function="wait_for_clock", max_clock=ticks)
