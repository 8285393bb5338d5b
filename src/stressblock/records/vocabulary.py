"""What laboratories call things, in a dozen languages.

A word matches a whole word of a name; with `*` it also matches inside one, as German compounds
need. Chinese, Japanese and Korean words match anywhere.
"""

import re
from functools import lru_cache

from stressblock.core.text import fold

_WORDS = {
    "set point": "*soll* *setpoint* set sp command cmd target demand ref reference *consigne* "
    "consigna *vorgabe* objetivo referencia commande 设定 設定 目标 目標 指令 给定 zadan* hedef "
    "задан* уставк* 목표 설정 riferimento",
    "derived": "max min maximum minimum peak valley rate speed velocity error limit *geschw* "
    "*fehler* vitesse velocidad 速度 速率 最大 峰值 velocita velocidade predkosc hız скорость "
    "макс* 속도 최대 vol volum* *volumen* objetosc* hacim* объем* 体积 体積 체적",
    "computed strain": "shear deviator* *schub* theoret* predicted elastic plastic inelastic",
    "time": "*time* *zeit* temps duree tiempo elapsed t 时间 時間 時刻 tempo czas zaman время 시간",
    "load": "*load* *force* *kraft* last *belastung* *pruflast* *wagezelle* charge effort carga "
    "fuerza 荷载 载荷 负荷 荷重 試験力 试验力 力值 負荷 轴力 carico forza forca siła sila "
    "obciazenie yuk kuvvet нагрузк* сила усилие 하중",
    "stress": "*stress* *spannung* contrainte tension esfuerzo sigma σ 应力 応力 應力 tensao "
    "tensione sforzo naprezeni* gerilme напряжение 응력",
    "strain": "*strain* *dehnung* *stauchung* dms sg eps epsilon ε 应变 ひずみ 歪 應變 "
    "odkształceni* odksztalceni* extensao birim 변형률 변형율 스트레인",
    "deformation": "deformation deformacion *verformung* def 变形 変形 deformazion* deformacao "
    "deformasyon degistirme деформаци* 변형",
    "gauge": "*gauge* *gage* *extensomet* *compressomet* lvdt jauge galga *messstreifen* 引伸计 "
    "伸び計 ゲージ コンプレッソメータ estensimetr* tensometr* ekstensometr* тензо* экстензометр* "
    "게이지",
    "axial": "axial ax axiale longitudinal longitudinale *langs* vertical 轴向 纵向 縦 軸 たて "
    "タテ assiale podłuzn* podluzn* osiow* eksenel boyuna продольн* осев* 종변형 종방향 축방향 "
    "세로",
    "lateral": "lateral laterale transverse transversal transversale *quer* radial hoop circ "
    "*circumf* *circonf* *circunf* *umfang* horizontal diametral 横 环向 径向 周方向 よこ ヨコ "
    "rad lat radiale trasversale poprzeczn* obwodow* yanal enine поперечн* окружн* 횡 가로",
    "machine": "*platen* *crosshead* cross stroke *travers* *kolben* piston actuator ram machine "
    "*maschine* position posicion travel course carrera recorrido verin plateau plato cruceta "
    "travesano 行程 横梁 活塞 ストローク クロスヘッド actuador atuador attuatore pistone pistao "
    "travessa corsa curso tłok* trawers* траверс* ход поршн* 스트로크 크로스헤드",
    "travel": "*displacement* disp displ extension *weg deplacement desplazamiento 位移 変位 "
    "deslocamento spostamento przemieszczeni* deplasman перемещени* 변위",
    "compression": "compression compressive comp compresion comprimee comprimida *druck* 受压 "
    "圧縮 compressao compressione 압축",
    "neutral": "neutral neutre neutra neutro *neutral* nullseite 中性 中和 中立",
    "mid": "mid middle middepth *mitte milieu medio 中部 中央",
    "deflection": "*deflection* defl *durchbiegung* *auslenkung* fleche flecha deflexion 挠度 "
    "たわみ freccia ugiecie sehim прогиб 처짐",
    "slip": "*slip *schlupf* glissement deslizamiento 滑移 すべり ずれ",
    "major": "major main primary *haupt* principale principal",
    "minor": "minor secondary *neben* secondaire secundaria",
    "index": "index record scan point no nr row 序号 番号",
    "specimen": "specimen sample *probe* *prufkorper* eprouvette echantillon probeta muestra "
    "试件 试样 供試体 試験片 試験体 provino campione amostra provete probka numune образец "
    "공시체 시편",
    "diameter": "diameter dia diam *durchm* diametre diametro 直径 ø ⌀ srednica çapı диаметр "
    "지름 직경",
    "height": "height hohe probenhohe hauteur altura 高度 高さ altezza wysokosc yukseklik высота "
    "높이",
    "length": "length lange probenlange longueur longitud 長さ 长度 lunghezza comprimento "
    "długosc uzunluk длина 길이",
    "cube": "cube* *wurfel* cubo* cubett* kostk* kup куб* 立方 큐브",
    "width": "width *breite largeur ancho 宽度 幅 larghezza largura szerokosc genislik ширина 폭",
    "depth": "depth thickness *dicke tiefe epaisseur espesor 厚度 厚さ",
    "gauge length": "*messlange* l0 标距 標点",
    "mass": "mass masse weight gewicht poids masa peso 质量 質量 massa agırlık масса 질량",
}


def _pattern(words: str) -> re.Pattern[str]:
    parts = []
    for word in words.split():
        anywhere = ord(word[0]) > 0x2E80
        before = "" if anywhere or word[0] == "*" else r"(?<![^\W\d_])"
        after = "" if anywhere or word[-1] == "*" else r"(?![^\W\d_])"
        parts.append(before + re.escape(fold(word.strip("*"))) + after)
    return re.compile("|".join(parts))


_PATTERNS = {meaning: _pattern(words) for meaning, words in _WORDS.items()}
_ALONE = {"load": {"f", "p", "fz", "力"}, "time": {"ts"}}


@lru_cache(maxsize=4096)
def meanings(name: str) -> frozenset[str]:
    """Every meaning that a word of `name` has."""
    text = fold(re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", name[:200]))
    text = re.sub(r"sampl(e|ing) rate", "", text)
    found = {meaning for meaning, pattern in _PATTERNS.items() if pattern.search(text)}
    found |= {meaning for meaning, names in _ALONE.items() if text in names}
    if re.search(r"ga(u)?ge.?length", text):
        found.add("gauge length")
    if "横梁" in text:
        found.discard("lateral")
    if re.search(r"transvers|travers[ai]l", text):
        found.discard("machine")
    return frozenset(found)


def count_known_words(text: str) -> int:
    """How many known words and unit signs beyond ASCII a text holds."""
    words = {word for word in re.findall(r"[^\W\d_]+", text) if not word.isascii()}
    known = sum(bool(meanings(word) - _meanings_of_fragments(word)) for word in words)
    return 2 * known + len(set(re.findall(r"[µμ](?:m|ε|e|strain)|m²|°C|‰(?=[)\]\t;,\n])", text)))


def _meanings_of_fragments(word: str) -> frozenset[str]:
    return meanings(re.sub(r"[^\x00-\x7f]+", " ", word))
