# Italian
RECIPES += ita
ita_WORDFREQ = it
ita_CORPUS = langdata/ita/text.txt langdata/signs.txt
ita_FONTS = langdata/eng/fonts.txt
