"""The details of a test in further languages, whose readings are left to the arithmetic.

Each is a pattern, in lower case and with no accents, and the English words that take its place.
"""

PHRASES = (
    # Chinese and Japanese
    (r"(?:土粒|土的|颗粒|土样)?比重|土粒子の密度|土粒密度", "gs"),
    (r"击?锤(?:质量|重量?)|ランマー質量", "rammer mass"),
    (r"落距|落高|落下高さ", "drop"),
    (r"每层击数|每层击实次数", "blows"),
    (r"(?:击实)?层数|突固め層数", "layers"),
    (r"(?:击实|试验)方法|击实类型|試験方法", "method"),
    (r"(?:样品|土样|试样)编号|試料番号", "sample number"),
    (r"最大干密度|最大乾燥密度", "mdd"),
    (r"最[佳优]含水[率量]|最適含水比", "omc"),
    (r"压实度(?:标准|要求)值?|(?:要求|设计|规定)压实度", "required compaction"),
    (r"压实度|締固め度", "compaction"),
    # Indonesian and Malay
    (r"berat (?:isi|volume) kering maksimum(?: lab)?", "mdd"),
    (r"kadar air optimum", "omc"),
    (r"syarat kepadatan", "required compaction"),
    (r"derajat kepadatan", "compaction"),
    (r"berat jenis(?: tanah| butir)?(?! air)|graviti tentu", "gs"),
    (r"berat (?:penumbuk|palu)", "rammer mass"),
    (r"tinggi jatuh", "drop"),
    (r"jumlah (?:tumbukan|pukulan)(?: (?:per|tiap) lapis(?:an)?)?", "blows"),
    (r"jumlah lapis(?:an)?", "layers"),
    (r"(?:no|nomor) (?:contoh|sampel)", "sample number"),
    # Italian
    (r"peso specifico (?:dei )?(?:grani|granuli)", "gs"),
    (r"(?:peso|massa) (?:del )?pestello", "rammer mass"),
    (r"altezza (?:di )?caduta", "drop"),
    (r"colpi(?: per strato)?", "blows"),
    (r"strati", "layers"),
    (r"campione", "sample"),
    # Russian
    (r"плотность частиц(?: грунта)?(?: г см)?", "gs"),
    (r"(?:проба|образец)(?: no)?$|no (?:пробы|образца)", "sample number"),
    (
        r"коэффициент уплотнения требуемы[ий]|требуемы[ий] коэффициент уплотнения",
        "required compaction",
    ),
    (r"оптимальная влажность", "omc"),
    # Turkish
    (r"istenen s[ıi]k[ıi]sma(?: yuzdesi)?", "required compaction"),
    (r"(?:dane )?ozgul ag[ıi]rl[ıi](?:k|g[ıi])|dane yogunlugu", "gs"),
    (r"tokmak (?:ag[ıi]rl[ıi]g[ıi]|kutlesi)", "rammer mass"),
    (r"dus(?:us|me) yuksekligi", "drop"),
    (r"(?:darbe|vurus) say[ıi]s[ıi]", "blows"),
    (r"tabaka say[ıi]s[ıi]", "layers"),
    (r"numune no", "sample number"),
)
