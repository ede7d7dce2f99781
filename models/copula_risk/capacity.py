"""The sizes that one request may have. The catalog publishes them."""

MAX_SERIES = 1_000
MAX_ROWS = 50_000
MAX_CELLS = 5_000_000  # rows × series: twice 500 assets by 5,000 days
MIN_OBSERVATIONS = 100  # below this a volatility model's parameters are noise
MAX_POSITIONS = 20_000
MAX_TAGS = 20  # of one position
MAX_EXCHANGE_RATES = 200
MAX_PERIODS = 2_000_000  # of all rate instruments together: 20,000 quarterly swaps of 25 years
MAX_OPTION_VALUATIONS = 5_000_000_000  # options and caplets × paths: about a minute
MAX_PATHS = 4_194_304
MIN_TAIL_PATHS = 10  # simulated losses beyond VaR; with fewer, ES and both errors mean nothing
MAX_HORIZON_DAYS = 250
MAX_SCENARIO_CELLS = 100_000_000  # paths × factors: 400 MB of scenarios
MAX_SIMULATION_STEPS = 10_000_000_000  # paths × factors × days: 500 assets for a year on the default paths
MAX_CONFIDENCE_LEVELS = 20
MAX_NAME_LENGTH = 200
MAX_MAGNITUDE = 1e18  # of any number, so that products and squares stay finite
MAX_BACKTEST_PORTFOLIOS = 100
MAX_BACKTEST_MODELS = 30
MAX_BACKTEST_RESULTS = 2_000  # portfolios × models × levels, each with its own tests
MAX_BACKTEST_FORECASTS = 4_000_000  # days × portfolios × models × levels: an answer of about 200 MB
MAX_BACKTEST_STEPS = 1_000_000_000_000  # paths × factors × days × models: a few hours of one core
