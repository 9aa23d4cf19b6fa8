# Functions that keep a user's file name from being read as code. Make sees it only as a `pattern`,
# the shell only `quoted`, and the files made from it are named by its `key`.

# The characters that mean something to make or to the shell.
ocr.signs := ' " ` $$ \# : ; = % * ? [ ] ( ) { } < > & | \ !
ocr.comma := ,
ocr.odd = $(strip $(foreach sign,$(ocr.signs),$(findstring $(sign),$1)))

# $(call ocr.replace,TEXT,SIGNS,HOW) puts $(call HOW,THE SIGNS LEFT) for each of the signs.
ocr.replace = $(if $2,$(call $0,$(subst $(word 1,$2),$(call $3,$2),$1),$(wordlist 2,99,$2),$3),$1)
ocr.any = ?
ocr.code = @$(words $1)@

# Make has no escape for some of the signs, but does not parse what a wildcard matches.
ocr.pattern = $(call ocr.replace,$1,$(ocr.signs),ocr.any)
ocr.word = '$(subst ','\'',$1)'
ocr.quoted = $(foreach name,$1,$(call ocr.word,$(if $(filter -%,$(name)),./)$(name)))
# No two names have the same key: scans/a_1.png has scans+a@25@1_png.
ocr.coded = $(call ocr.replace,$(subst @,@@,$1),+ _ $(ocr.comma) $(ocr.signs),ocr.code)
ocr.key = $(subst /,+,$(subst .,_,$(call ocr.coded,$1)))

ocr.existing = $(foreach name,$1,$(if $(realpath $(name)),$(name)))
# A word that names no file may be a wildcard, or a file that another rule makes.
ocr.files = $(foreach name,$1,$(or $(call ocr.existing,$(name)),$(wildcard $(name)),$(name)))

# $(call ocr.check,NAMES) stops at a name that make cannot hold. Make's own rules would hand an
# odd name to the shell as it is, so they are turned off.
ocr.check = $(foreach name,$1,$(call ocr.check_one,$(name)))\
  $(if $(call ocr.odd,$1),$(eval MAKEFLAGS += --no-builtin-rules))
ocr.check_one = $(if $(realpath $1),,$(call ocr.check_missing,$1))\
  $(if $(filter %$(lastword ( )),$1),\
    $(error $1: make takes a name that ends in a bracket for part of an archive; rename it))
ocr.check_missing = $(call ocr.refuse_spaced,$(wildcard $(call ocr.pattern,$1)[[:space:]]*))\
  $(if $(call ocr.odd,$1),$(error $1: no such file))
ocr.refuse_spaced = $(if $1,$(error $1: make cannot hold a name with white space; rename it))
