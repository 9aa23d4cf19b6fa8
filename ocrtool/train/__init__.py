"""Making models: rendering, sampling, clustering and evaluation."""

DEFAULT_MAX_CONFIGS = 64  # for one character; reading slows in proportion
ENGINES = ("classic", "template", "network")
AUTO = "auto"  # in place of an engine: whichever of them reads best
OLD_NAME = "shape"  # of the classic engine; callers may still use it
