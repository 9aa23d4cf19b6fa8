# Hindi
RECIPES += hin
hin_CORPUS = build/hin/words.tsv langdata/hin/text.txt
hin_OPTIONS = --characters 2400 --include abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ
hin_NEEDS = aspell-hi:/usr/share/aspell/hi.cwl.gz --wordfreq

build/hin/hin.alphabet: build/hin/words.tsv
build/hin/words.tsv: langdata/hin/words.py | hin-needs
	$(BIN)/python $< $@
