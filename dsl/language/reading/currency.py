"""The currency of a case. Nothing is ever converted from one currency to another."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from .catalog import FamilyFile, shipped_families

USD = "USD"  # in which the shipped families are written

# ISO 4217, without its funds and metals.
_CODES = """
AED AFN ALL AMD ANG AOA ARS AUD AWG AZN BAM BBD BDT BGN BHD BIF BMD BND BOB BRL BSD BTN BWP BYN BZD
CAD CDF CHF CLP CNY COP CRC CUP CVE CZK DJF DKK DOP DZD EGP ERN ETB EUR FJD FKP GBP GEL GHS GIP GMD
GNF GTQ GYD HKD HNL HTG HUF IDR ILS INR IQD IRR ISK JMD JOD JPY KES KGS KHR KMF KPW KRW KWD KYD KZT
LAK LBP LKR LRD LSL LYD MAD MDL MGA MKD MMK MNT MOP MRU MUR MVR MWK MXN MYR MZN NAD NGN NIO NOK NPR
NZD OMR PAB PEN PGK PHP PKR PLN PYG QAR RON RSD RUB RWF SAR SBD SCR SDG SEK SGD SHP SLE SOS SRD SSP
STN SVC SYP SZL THB TJS TMT TND TOP TRY TTD TWD TZS UAH UGX USD UYU UZS VES VND VUV WST XAF XCD XCG
XOF XPF YER ZAR ZMW ZWG
"""
CURRENCIES = frozenset(_CODES.split())


def check_currency(text: str) -> str:
    """Raises ValueError."""
    if text.upper() not in CURRENCIES:
        raise ValueError("must be a currency's code in ISO 4217, such as USD, EUR or INR.")
    return text.upper()


def in_currency(families: Mapping[str, FamilyFile], currency: str) -> dict[str, FamilyFile]:
    """The shipped families, and copies of them, with the currency in place of USD."""
    restated = dict(families)
    for name, family in families.items() if currency != USD else ():
        is_copy = name in shipped_families() and f"{name}_" not in families
        if family.shipped or is_copy:
            spec = family.spec.model_copy(update=_restated(dict(family.spec), currency))
            restated[name] = replace(family, spec=spec)
    return restated


def _restated(data: Any, currency: str) -> Any:
    """All codes have three letters, so each part of a text keeps its place in the file."""
    if isinstance(data, dict):
        return {key: _restated(value, currency) for key, value in data.items()}
    return re.sub(rf"\b{USD}\b", currency, data) if isinstance(data, str) else data
