# Dutch
RECIPES += nld
nld_WORDFREQ = nl
nld_CORPUS = langdata/nld/text.txt langdata/signs.txt
nld_FONTS = langdata/eng/fonts.txt
