"""Count how often each of Explore's presets shows what it says, over the first seeds."""

import json

from dashboard.problem.presets import COUNTS, PRESETS

DRAWS = 200


def main() -> None:
    counts = {}
    for name, preset in PRESETS.items():
        outcomes = "".join(str(int(preset.holds_on(seed))) for seed in range(DRAWS))
        counts[name] = {"holds": outcomes.count("1"), "draws": DRAWS, "by seed": outcomes}
        print(f"{preset.label}: {preset.outcome} in {outcomes.count('1')} of {DRAWS}")
    COUNTS.write_text(json.dumps(counts, indent=2) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
