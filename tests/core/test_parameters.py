from sortedl1.core import parameters


def test_the_list_of_parameters_leaves_none_out():
    defined = [item for item in vars(parameters).values() if isinstance(item, parameters.Parameter)]
    assert list(parameters.PARAMETERS.values()) == defined
