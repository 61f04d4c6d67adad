import pytest

from gtepdsl.language.reading.symbols import check_symbol


@pytest.mark.parametrize(
    "symbol",
    [r"\bar{F}", r"c^{\mathrm{inv},E}", r"\Delta p^+_0", r"x^\text{up}", "x''_1", r"\hat x"],
)
def test_mathematics_is_allowed(symbol):
    assert check_symbol(symbol) == symbol


@pytest.mark.parametrize(
    ("symbol", "words"),
    [
        (r"\input{other}", r"may not hold `\input`"),
        (r"\alpah", r"Did you mean '\alpha'?"),
        ("^^5cinput", "needs something"),
        ("a$b", "may not hold `$`"),
        ("a%", "may not hold `%`"),
        ("x\\\\", "may not hold"),
        ("x^a^b", "second `^`"),
        ("x_1^2_3", "second `_`"),
        ("x^2'", "second `'`"),
        (r"\bar", "needs something"),
        (r"\text{a_b}", r"inside \text"),
        ("{x", "no `}`"),
        ("x}", "no `{`"),
        ("x" * 81, "80 characters"),
    ],
)
def test_what_would_not_typeset_is_refused(symbol, words):
    with pytest.raises(ValueError) as caught:
        check_symbol(symbol)
    assert words in str(caught.value)


def test_a_bad_symbol_is_shown_in_its_file(refuses):
    refuses("parameters:\n  p: {symbol: '\\def'}", r"\def", r"'symbol' may not hold `\def`")
