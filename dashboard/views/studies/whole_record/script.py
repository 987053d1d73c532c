"""A script that computes the Whole record page's table again."""

from dashboard.views.studies.whole_record.choice import LeadChoice
from sortedl1 import METHODS
from sortedl1.methods.plugins import plugin_file

_SCRIPT = '''\
"""The Whole record page of sortedl1: prints its table, and saves each method's reconstruction."""

import sortedl1 as sl
from sortedl1.whole_record import reconstruct_lead, save_lead, standings
{opening}
signal = recording.read({channel}, {start}, {stop})

settings = {{
{settings}}}

results = [reconstruct_lead(signal, method, **given) for method, given in settings.items()]
print(standings(results))
for result in results:
    save_lead(result, f"reconstructed-{{result.method}}.csv", overwrite=True)
'''


def script(choice: LeadChoice) -> str:
    """Return the script's text."""
    # Only the name: the folders of the server are no business of a visitor's.
    files = (plugin_file(METHODS[name]) for name in choice.methods if name in METHODS)
    plugins = dict.fromkeys(f"\nsl.load_plugin({file.name!r})" for file in files if file)
    return _SCRIPT.format(
        opening=choice.opened.code + "".join(plugins),
        channel=choice.channel,
        start=choice.start,
        stop=choice.stop,
        settings="".join(f"    {name!r}: {choice.settings(name)!r},\n" for name in choice.methods),
    )
