# French
RECIPES += fra
fra_WORDFREQ = fr
fra_CORPUS = langdata/fra/text.txt langdata/signs.txt
fra_FONTS = langdata/eng/fonts.txt
