from core.model.memory import Lookup, for_each


def counting(most):
    asked = []
    return asked, for_each(lambda value: asked.append(value) or sum(value), most)


def test_only_values_that_are_new_are_worked_out():
    asked, totals = counting(10)
    first, second, third = [1, 2], [0], [4, 5]
    assert totals([first, second]) == [3, 0]
    assert totals([second, third, first]) == [0, 9, 3]
    assert asked == [first, second, third]


def test_a_value_that_takes_a_dropped_ones_address_gets_its_own_result():
    _, totals = counting(3)
    assert [totals([[n], [n, n]]) for n in range(50)] == [[n, 2 * n] for n in range(50)]


def test_results_are_dropped_once_there_are_too_many():
    asked, totals = counting(2)
    values = [[1], [2], [3]]
    assert totals(values) == totals(values) == [1, 2, 3]
    assert asked == values * 2


def test_a_value_that_repeats_in_a_column_is_worked_out_once():
    asked = []
    lengths = Lookup(lambda text: asked.append(text) or len(text))
    assert lengths.of_each(["ab", "", "ab"]) + lengths.of_each(["", "c"]) == [2, 0, 2, 0, 1]
    assert asked == ["ab", "", "c"]
