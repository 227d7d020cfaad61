"""The values that planning settings can take. The methods themselves live in the higher apps."""

from django.db import models


class Planning(models.TextChoices):
    ORDER_POINT = "order_point", "Order point"
    MRP = "mrp", "MRP"


class Sourcing(models.TextChoices):
    BUY = "buy"
    MAKE = "make"
    TRANSFER = "transfer"


class ForecastMethod(models.TextChoices):
    AUTO = "auto", "Automatic"
    NAIVE = "naive", "Naive (last month)"
    MOVING_AVERAGE = "moving_average", "Moving average"
    WEIGHTED_AVERAGE = "weighted_average", "Weighted average"
    TREND_REGRESSION = "trend_regression", "Trend regression"
    HORIZONTAL_DISCOUNT = "horizontal_discount", "Horizontal discounting"
    TREND_DISCOUNT = "trend_discount", "Trend discounting"
    HORIZONTAL_SMOOTHING = "horizontal_smoothing", "Horizontal smoothing"
    TREND_SMOOTHING = "trend_smoothing", "Trend smoothing"
    ADJUSTED_SMOOTHING = "adjusted_smoothing", "Adjusted smoothing"
    SEASONAL_MULTIPLICATIVE = "seasonal_multiplicative", "Seasonal smoothing, multiplicative"
    SEASONAL_ADDITIVE = "seasonal_additive", "Seasonal smoothing, additive"
    DECOMPOSITION = "decomposition", "Classical decomposition"
    THETA = "theta", "Theta"
    CROSTON = "croston", "Croston (Syntetos-Boylan)"
    TSB = "tsb", "Teunter-Syntetos-Babai"
    DRIVER_REGRESSION = "driver_regression", "Regression on drivers"
    TOP_DOWN_NETWORK = "top_down_network", "Top-down from the network"
    TOP_DOWN_STYLE = "top_down_style", "Top-down from the style"


class ServiceMethod(models.TextChoices):
    FILL_RATE = "fill_rate", "Fill rate"
    CYCLE_SERVICE = "cycle_service", "Cycle service level"
    MONTHS_OF_SUPPLY = "months_of_supply", "Months of supply"
    LAGRANGE = "lagrange", "Lagrange"
    STOCKOUT_COST = "stockout_cost", "Known stock-out cost"


class Distribution(models.TextChoices):
    AUTO = "auto", "Automatic"
    NORMAL = "normal", "Normal"
    TRUNCATED_NORMAL = "truncated_normal", "Truncated normal"
    POISSON = "poisson", "Poisson"
    NEGATIVE_BINOMIAL = "negative_binomial", "Negative binomial"


class QuantityMethod(models.TextChoices):
    EOQ = "eoq", "Economic order quantity"
    MONTHLY_BUCKETS = "monthly_buckets", "Cheapest whole months"
    MONTHS_IN_BUY = "months_in_buy", "Months in buy"
    PRODUCTION_LOT = "production_lot", "Production lot"
    FIXED = "fixed", "Fixed quantity"


class Control(models.TextChoices):
    ORDER_POINT = "order_point", "Order point and level"
    FIXED_QUANTITY = "fixed_quantity", "Fixed quantity"
    PERIODIC = "periodic", "Periodic review"
    BASE_STOCK = "base_stock", "Base stock"
    TWO_BIN = "two_bin", "Two-bin"
    STOCK_TO_DEMAND = "stock_to_demand", "Stock to demand"
    NON_STOCK = "non_stock", "Non-stock"


class Shortage(models.TextChoices):
    BACKORDER = "backorder", "Customers wait"
    LOST = "lost", "The sale is lost"


class Lateness(models.TextChoices):
    VARIANCE = "variance", "Lead-time variance"
    SAFETY_TIME = "safety_time", "Safety time"
    NONE = "none", "Ignored"


class LotRule(models.TextChoices):
    LOT_FOR_LOT = "lot_for_lot", "Lot for lot"
    FIXED_QUANTITY = "fixed_quantity", "Fixed quantity: multiples of the lot size"
    PERIODIC = "periodic", "Periodic: as many weeks as the lot size"
    ORDER_UP_TO = "order_up_to", "Order up to the lot size"
    EOQ = "eoq", "Economic order quantity"
    LEAST_UNIT_COST = "least_unit_cost", "Least unit cost"
    WAGNER_WHITIN = "wagner_whitin", "Wagner-Whitin"
