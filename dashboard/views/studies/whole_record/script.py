"""A script that computes the Whole record page's table again."""

from dashboard.kit.scripts import dict_code, python_script
from dashboard.problem.plugin_code import plugin_code
from dashboard.views.studies.whole_record.choice import LeadChoice

_IMPORTS = (
    "import sortedl1 as sl",
    "from sortedl1.whole_record import reconstruct_lead, save_lead, standings",
)
_RECONSTRUCT_AND_SAVE = """\
results = [reconstruct_lead(signal, method, **given) for method, given in settings.items()]
print(standings(results))
for result in results:
    save_lead(result, f"reconstructed-{result.method}.csv", overwrite=True)
"""


def script(choice: LeadChoice) -> str:
    """Return the script's text."""
    return python_script(
        "The Whole record page of sortedl1: prints its table, and saves each method's "
        "reconstruction.",
        _IMPORTS,
        choice.opened.code,
        plugin_code(choice.methods),
        f"signal = recording.read({choice.channel}, {choice.start}, {choice.stop})",
        dict_code("settings", {name: choice.settings(name) for name in choice.methods}),
        _RECONSTRUCT_AND_SAVE,
    )
