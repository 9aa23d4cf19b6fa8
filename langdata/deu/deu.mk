# German
RECIPES += deu
deu_WORDFREQ = de
deu_CORPUS = langdata/deu/text.txt langdata/signs.txt
deu_FONTS = langdata/eng/fonts.txt
deu_SPELLINGS = /usr/share/dict/ngerman
deu_NEEDS = wngerman:$(deu_SPELLINGS)
