"""Typeset names, numbers and parsed equations."""

from collections.abc import Mapping

from .parser import Call, Name, Node, Number, Power, Product, Sum, parse
from .text import greek_name, normal_form

_GREEK = {
    *("alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa", "lambda", "mu"),
    *("nu", "xi", "pi", "rho", "sigma", "tau", "upsilon", "phi", "chi", "psi", "omega"),
    *("Gamma", "Delta", "Theta", "Lambda", "Xi", "Pi", "Sigma", "Upsilon", "Phi", "Psi", "Omega"),
}
_ADDED = {
    "log_value": r"\mathsf{v}",
    "log_certainty_equivalent": r"\mathsf{r}",
    "sdf": r"\frac{S_{t+1}}{S_t}",
    "tilt": "N_{t+1}",
}


def _word(word: str) -> str:
    word = (greek_name(word) or word) if len(word) == 1 and greek_name(word) in _GREEK else word
    if word in _GREEK:
        return f"{{\\{word}}}"
    return word if len(word) == 1 or word.isdigit() else rf"\mathrm{{{word}}}"


def symbol(name: str, date: str = "") -> str:
    """A name such as `sigma_k` or `z1`, with its suffixes and its date in the subscript."""
    if name in _ADDED:
        head, suffixes = _ADDED[name], []
    else:
        first, *suffixes = [part for part in normal_form(name).strip().split("_") if part] or [r"\_"]
        stem = first.rstrip("0123456789") or first
        head, suffixes = _word(stem), [_word(part) for part in (first[len(stem) :], *suffixes) if part]
    subscript = ",".join([*suffixes, date] if date else suffixes)
    return f"{head}_{{{subscript}}}" if subscript else head


def number(value: float | str) -> str:
    mantissa, _, exponent = (value if isinstance(value, str) else f"{value:.4g}").lower().partition("e")
    return rf"{mantissa} \times 10^{{{int(exponent)}}}" if exponent else mantissa


def sides(text: str, roles: Mapping[str, str]) -> list[str]:
    """The LaTeX of each side of an equation."""
    return [_typeset(side, roles) for side in parse(text, roles)]


def _typeset(tree: Node, roles: Mapping[str, str]) -> str:
    def bare(node: Node) -> str:
        return _typeset(node, roles)

    def enclosed(node: Node, *kinds: type) -> str:
        return rf"\left({bare(node)}\right)" if isinstance(node, kinds) else bare(node)

    def product(factors: tuple[Node, ...], alone: bool) -> str:
        if alone and len(factors) == 1:
            return bare(factors[0])
        text = enclosed(factors[0], Sum)
        for factor in factors[1:]:
            piece = enclosed(factor, Sum)
            text += (r" \cdot " if piece[0] in ".0123456789" else r" \, ") + piece
        return text

    match tree:
        case Number(digits):
            return number(digits)
        case Name(name, lead):
            dated = roles.get(name) in ("variable", "shock")
            if name in ("sdf", "tilt") and roles.get(name) != "weight":
                return _word(name)
            return symbol(name, ("t+1" if lead else "t") if dated else "")
        case Call("sqrt", argument):
            return rf"\sqrt{{{bare(argument)}}}"
        case Call(function, argument):
            return rf"\operatorname{{{function}}}\left({bare(argument)}\right)"
        case Power(base, exponent):
            return f"{{{enclosed(base, Sum, Product, Power)}}}^{{{bare(exponent)}}}"
        case Product(above, below):
            top = product(above, alone=bool(below))
            return rf"\frac{{{top}}}{{{product(below, alone=True)}}}" if below else top
        case Sum(terms):
            text = " ".join(f"{'+' if sign > 0 else '-'} {enclosed(term, Sum)}" for sign, term in terms)
            return text.removeprefix("+ ")
