"""The regions that an account offers for writing numbers and dates."""

# Babel holds each locale that it has loaded in memory, so the menu names a few dozen of its thousand.
# Any other can be had by following the browser.
OFFERED = (
    *("en_AU", "en_CA", "en_GB", "en_IE", "en_IN", "en_NZ", "en_SG", "en_US", "en_ZA", "ar_EG", "cs_CZ", "da_DK"),
    *("de_AT", "de_CH", "de_DE", "el_GR", "es_ES", "es_MX", "fi_FI", "fr_CA", "fr_FR", "he_IL", "hi_IN", "hu_HU"),
    *("id_ID", "it_IT", "ja_JP", "ko_KR", "nb_NO", "nl_NL", "pl_PL", "pt_BR", "pt_PT", "ro_RO", "ru_RU", "sv_SE"),
    *("th_TH", "tr_TR", "uk_UA", "vi_VN", "zh_Hans_CN", "zh_Hant_TW"),
)
