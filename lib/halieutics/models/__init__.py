"""The equations of the five sources, their presets and their closed-form equilibria."""

from .base import Complete, Flow, Map, Model
from .competition import COMPETITION_MODELS, Competition, CompleteRefuge, Indices, Refuge
from .grouper import Grouper
from .growth import Allee, Exponential, Logistic, Stock
from .lengths import GROUPER_AGES, GROUPER_READINGS, VonBertalanffy
from .market import AlleeFishery, Market, PriceDynamics, SlidingFishery, dimensionless
from .parameters import ParameterError, between, fraction, non_negative, positive
from .zones import ZONES_FIGURES, StockEffort, TwoZones

__all__ = [
    "COMPETITION_MODELS",
    "GROUPER_AGES",
    "GROUPER_READINGS",
    "ZONES_FIGURES",
    "Allee",
    "AlleeFishery",
    "Competition",
    "Complete",
    "CompleteRefuge",
    "Exponential",
    "Flow",
    "Grouper",
    "Indices",
    "Logistic",
    "Map",
    "Market",
    "Model",
    "ParameterError",
    "PriceDynamics",
    "Refuge",
    "SlidingFishery",
    "Stock",
    "StockEffort",
    "TwoZones",
    "VonBertalanffy",
    "between",
    "dimensionless",
    "fraction",
    "non_negative",
    "positive",
]
