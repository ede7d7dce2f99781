"""The words that headers use, in the languages of the larger markets."""

import re
import unicodedata

_BRACKETED = re.compile(r"(?<=.)[(\[（].*?[)\]）]")


def word(text: str) -> str:
    """A header without case, accents, punctuation or a bracketed unit: 'Adj. Close (USD)' is 'adjclose'."""
    letters = unicodedata.normalize("NFKD", _BRACKETED.sub("", text[:100]).casefold())
    return "".join(letter for letter in letters if letter.isalnum())


def words(text: str) -> tuple[str, ...]:
    return tuple(word(each) for each in text.split())


DATE_WORDS = words(
    """date dates tradedate tradingdate pricedate observationdate asof asofdate valuedate datetime timestamp
    timeperiod period day time dt datum stichtag handelstag fecha data dato päivä tarih дата 日期 交易日期
    日付 年月日 날짜 일자"""
)
SERIES_WORDS = words(
    """asset ticker symbol series seriesid instrument security ric isin cusip sedol permno code tscode stock
    name variable tenor maturity currency id wertpapier valeur activo тикер 代码 銘柄"""
)
# Common headers of holdings in other scripts, by which their code page is known.
HOLDING_WORDS = words(
    """代码 证券代码 股票代码 名称 证券名称 股票名称 数量 持仓数量 市值 代號 股票代號 名稱 數量 銘柄 銘柄名
    保有数量 評価額 종목코드 종목명 수량 보유수량 평가금액 тикер количество стоимость"""
)
# Columns that number the rows or restate the date.
COUNTER_WORDS = ("", *words("index unnamed0 no nr n row rownames obs id t x day time period"))
CALENDAR_WORDS = words("year month day week weekday quarter")
SUMMARY_WORDS = words(
    """total totals subtotal grandtotal sum average mean median min max minimum maximum highest lowest count
    std stdev summe gesamt mittelwert moyenne somme totale suma итого 合计 合計"""
)

# Each list of an instrument's fields is in order of preference.
ADJUSTED_CLOSE_WORDS = words(
    "adjclose adjustedclose closeadj adjusted adjcloseprice adjprice totalreturnindex"
)
CLOSE_WORDS = words(
    """close closeprice closingprice closelast pxlast last lastprice settle settlement settlementprice price
    prc nav mid schluss schlusskurs zuletzt letzter kurs clôture dernier cours cierre último fechamento
    chiusura slotkoers zamknięcie закрытие цена 收盘 收盘价 終値 종가"""
)
RETURN_WORDS = words("return returns ret logreturn simplereturn dailyreturn")
VALUE_WORDS = words("value obsvalue rate yield level wert valor")
OTHER_FIELD_WORDS = words(
    """open high low volume vol openprice highprice lowprice adjopen adjhigh adjlow adjvolume pxopen pxhigh
    pxlow pxvolume bid ask change chg changepercent dividends dividend stocksplits splits capitalgains
    openinterest openint turnover vwap prevclose marketcap eröffnung erster hoch tief volumen umsatz stücke
    ouverture ouv plushaut plusbas apertura máximo mínimo abertura máxima mínima massimo minimo var otwarcie
    najwyższy najniższy wolumen откр макс мин объём 开盘 开盘价 最高 最高价 最低 最低价 成交量
    24hopen 24hhigh 24hlow 24hvolume openingprice dayhigh daylow tickvol tickvolume bidlo askhi shrout
    始値 高値 安値 出来高 시가 고가 저가 거래량"""
)
PRICE_WORDS = ADJUSTED_CLOSE_WORDS + CLOSE_WORDS
FIELD_WORDS = frozenset(PRICE_WORDS + RETURN_WORDS + VALUE_WORDS + OTHER_FIELD_WORDS)


def is_summary(cells: list[str]) -> bool:
    """Whether a row is labelled as a total, an average or the like."""
    return any(word(part) in SUMMARY_WORDS for cell in cells[:4] for part in cell.split(maxsplit=2)[:2])


def names_dates(text: str) -> bool:
    return word(text) in DATE_WORDS
