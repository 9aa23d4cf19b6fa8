"""Training line networks. Only `modules`, `optimizer` and `fitting` import PyTorch."""

# Two convolutions over the image, two along the line, then LSTMs in both directions.
DEFAULT_SPEC = "[1,36,0,1 S2,2 Cp3,3,32 Mp2,2 Cp3,3,64 S9,1 Cp1,1,192 Cp1,3,192 Lbx128 O1c1]"
DEFAULT_MINUTES = 5.0
