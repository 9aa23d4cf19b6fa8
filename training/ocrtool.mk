# For `include training/ocrtool.mk`. The rules are part of the package, so that pip installs them.
include $(dir $(lastword $(MAKEFILE_LIST)))../ocrtool/train/ocrtool.mk
