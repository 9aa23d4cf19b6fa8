"""Making models: rendering, sampling, clustering and evaluation."""

DEFAULT_MAX_CONFIGS = 64  # for one character; reading slows in proportion
ENGINES = ("shape", "template", "network")
