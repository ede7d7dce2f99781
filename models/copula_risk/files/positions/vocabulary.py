"""The words of brokers' and funds' tables, in English and the main European languages."""

import re
from typing import Literal, NamedTuple

from copula_risk.files.tabular.numbers import CURRENCY_CODES
from copula_risk.files.tabular.vocabulary import word, words

Nature = Literal["holding", "cash", "option", "future", "derivative"]

# What a column may say of a row. Each list is in order of preference.
IDENTIFIERS = {
    "ticker": words(
        """asset assets ticker symbol tickersymbol holdingticker stockticker issuerticker securityticker
        emittententicker symbolcusip symbolisin symboolisin símboloisin simboloisin tickerisin codeisin
        símbolo simbolo symbole symbool kürzel mnémo mnémonique epic tidm bloombergticker series ric code
        kortnamn stockcode instrument financialinstrument slice
        security stock activo actif тикер 代码 证券代码 股票代码 銘柄コード 종목코드"""
    ),
    "isin": words("isin isincode codiceisin códigoisin"),
    "cusip": words("cusip securityidentifier identifier securityid"),
    "sedol": words("sedol wkn valor valoren valorennummer figi"),
    "name": words(
        """name assetname securityname holdingname holdings holding stockname investmentname investment
        instrumentname nameoftheinstrument
        company companyname issuer issuername nameofissuer product description
        securitydescription fundname fund wertpapier wertpapiername wertpapierbezeichnung bezeichnung titel
        produkt titre valeur nom libellé produit nombre producto nome titolo prodotto descrizione descripción
        produto naam fonds namn navn nimi nazwa název название 名称 证券名称 股票名称 銘柄 銘柄名 종목명"""
    ),
}
SYNONYMS = {
    "quantity": words(
        """quantity qty shares units numberofshares noofshares sharesheld unitsheld sharespar sharesparvalue
        shareamount sharequantity quantityheld currentquantity totalquantity netquantity contracts
        longquantity longqty sshprnamt shrsorprnamt stück stücke
        stückzahl stk anzahl stücknominale stücknominal stücknom menge nominale bestand anteile
        nºtítulos quantité qté cantidad títulos participaciones quantità quantidade
        aantal antal antall volym määrä
        ilość liczba množství počet количество 数量 持仓数量 股票余额 证券数量 保有数量 수량 보유수량"""
    ),
    "value": words(
        """value marketvalue mktvalue netliq
        curval mktval marketval mv currentvalue positionvalue endingvalue
        endingmarketvalue totalvalue totalmarketvalue currentmarketvalue holdingvalue fairvalue valuation
        localvalue localmarketvalue marketvaluelocal basemarketvalue marketvaluebase exposure marktwert
        totalwert kurswert wert aktuellerwert gesamtwert depotwert valorisation valeurdemarché
        valeurboursière valeurlocale valordemercado valoración valorlocal valore valoredimercato
        controvalore valorelocale
        waarde marktwaarde lokalewaarde värde marknadsvärde verdi markedsverdi værdi markedsværdi
        markkinaarvo wartość lokalnawartość wartośćrynkowa hodnota стоимость 市值 最新市值 評価額 평가금액"""
    ),
    "weight": words(
        """weight weights weighting weightings allocation portfolioweight marketweight ofportfolio ofnav
        ofnetassets netassetspercent offund offunds ofassets ofaccount ofacct percentofaccount
        percentofportfolio percentofnav gewicht gewichtung anteil poids pondération peso ponderación
        ponderazione weging vikt vekt vægt waga доля 权重"""
    ),
    "price": words(
        """price lastprice marketprice markprice mark currentprice shareprice unitprice closeprice
        closingprice pxlast ltp aktkurs preis pzodimercato
        closing close last nav kurs aktuellerkurs letzterkurs schlusskurs bewertungskurs cours
        derniercours clôture prix precio cotización último prezzo chiusura preço cotação koers slotkoers
        senast sistekurs cena uzavírací цена 市价 最新价 当前价 現在値 현재가"""
    ),
    "notional": words("notional notionalvalue notionalamount nominalwert valeurnotionnelle valornocional"),
    "short_quantity": words("shortquantity shortqty"),
    "side": words("side direction longshort buysell positiondirection positionside kaufverkauf"),
    "currency": words(
        """currency ccy curr currencyprimary currencycode währung devise divisa moneda moeda valuta waluta
        měna crncy whrg baseccy"""
    ),
    "market_currency": words(
        """marketcurrency localcurrency localccy tradingcurrency instrumentcurrency pricecurrency marktwährung
        handelswährung devisedemarché divisademercado valutadimercato"""
    ),
    "fx_rate": words("fxrate exchangerate fxratetobase wechselkurs devisenkurs tauxdechange"),
    "asset_class": words(
        """assetclass assetcategory securitytype assettype instrumenttype producttype investmenttype sectype
        typeofsecurity anlageklasse wertpapierart gattung classedactif classedactifs clasedeactivo
        classediattivo beleggingscategorie"""
    ),
    "exchange": words("exchange listingexchange börse bourse bolsa borsa location country standort"),
    "detail": words("datadiscriminator levelofdetail"),
    "underlying_symbol": words("underlyingsymbol underlyingticker"),
    "multiplier": words("multiplier mult contractsize contractmultiplier pointvalue multiplikator"),
    "right": words("right putcall callput optiontype"),
    "strike": words("strike strikeprice basispreis"),
    "expiry": words("expiry expiration expirationdate expirydate exp verfall lasttradedateorcontractmonth"),
}
# A header that is not listed above may still end in one of these, as 'Equity Symbol' does.
LAST_WORDS = {
    "symbol": "ticker",
    "ticker": "ticker",
    "description": "name",
    "quantity": "quantity",
    "qty": "quantity",
}
NOT_THE_HOLDING = frozenset(
    words(
        """fund etf parent index benchmark underlying currency account sector industry prior previous opening
        starting beginning change order pending pledged loaned target short"""
    )
)
# Under these headers, words such as 'Sell' are sides. Under another, they may be an analyst's rating.
MAY_HOLD_SIDES = frozenset(words("type typ action transactiontype transaction position positiontype ls bs"))
AS_OF_WORDS = frozenset(
    words("date asof asofdate cobdate reportdate positiondate valuationdate datum stichtag")
)
# The cash in an account, with the most exact words first.
BALANCE_WORDS = words(
    """endingcash endingcashbalance closingcashbalance totalcash totalcashbalance cashbalance cashsweepvehicle
    cashandcashequivalents cashcashequivalents cash kontostand barbestand soldeespèces liquidités
    saldoefectivo saldoliquidità"""
)
BASE_CURRENCY_WORDS = frozenset(words("basecurrency reportingcurrency accountcurrency basiswährung"))
# These words name the asset in a table that has no other column for it, and its value otherwise.
NAME_OR_VALUE = words("valeur valor")
GROUPING_WORDS = frozenset(
    words(
        """desk book account accountname accountnumber portfolio strategy trader manager sector industry
        region country group category class tag broker custodian client owner entity note notes comment"""
    )
)
TRANSACTION_WORDS = frozenset(
    words(
        """tradedate settlementdate settledate rundate datetime transactiontype transactiondescription action
        activity proceeds commission commissions commfee commissionsandfees fees netamount principalamount
        tradeprice tprice orderid tradeid xfercompany xferaccount buchungstag
        ausführungskurs"""
    )
)
ORDER_WORDS = frozenset(words("limitprice orderstatus ordertype timeinforce"))
TRANSACTION_TITLE = re.compile(
    r"(closed (positions|lots)|(open |working |filled )?orders|watch ?list)\b", re.IGNORECASE
)
CLOSED_WORDS = frozenset(words("closed sold cancelled canceled expired geschlossen"))
TOTAL_WORDS = frozenset(
    words(
        """total totals subtotal grandtotal accounttotal portfoliototal summe gesamt gesamtsumme gesamtwert
        zwischensumme depotgesamtwert totale totaal soustotal totalt razem celkem итого 合计 合計 합계"""
    )
)
STATED_TOTAL_WORDS = frozenset(
    words(
        """totalvalue totalmarketvalue portfoliovalue totalportfoliovalue accountvalue totalaccountvalue
        stockvalue depotwert gesamtwert depotgesamtwert valorisationtotale"""
    )
)
ACCOUNT_TYPES = frozenset(words("cash margin short financing"))
SIGNS = dict.fromkeys(words("long l buy b bought cover deposit kauf achat compra"), 1) | dict.fromkeys(
    words("short s sell sold withdrawal verkauf vente venta"), -1
)
USUAL_CONTRACT_SIZE = 100
RIGHTS = {"c": "call", "call": "call", "calls": "call", "p": "put", "put": "put", "puts": "put"}

_CASH_WORDS = frozenset(
    words(
        """cash sweep pending barmittel bargeld kasse liquidität guthaben kontostand geldmarkt liquidités
        espèces trésorerie monétaire efectivo liquidez liquidità contanti caixa kontanter likvider geld
        receivable receivables payable payables verrechnungskonto gotówka hotovost 现金 現金"""
    )
)
_WORDS_BESIDE_CASH = frozenset(
    words(
        """and or other others equivalent equivalents investment investments fund funds balance balances
        account activity total net ftx bank deposit deposits money market collateral margin margins futures
        core position available settled unsettled in tx us dollar dollars euro und et y e de"""
    )
)
_CURRENCY_NAME = re.compile(
    r"((u\.?s\.?|canadian|australian|hong kong|singapore|new zealand) dollars?|euros?|(pound )?sterling"
    r"|british pounds?|(japanese )?yen|swiss francs?)( currency)?|(net )?other assets.*",
    re.IGNORECASE,
)
_MONEY_MARKET = re.compile(r"money ?(market|mkt|account)|geldmarkt|marché monétaire", re.IGNORECASE)
_MONEY_FUND_TICKER = re.compile(r"[A-Z]{3}XX\**|[A-Z0-9]+\*\*")  # in the US; ** marks a sweep account
_NATURES: tuple[tuple[Nature, frozenset[str]], ...] = (
    ("option", frozenset(words("option options opt fop call put calls puts optionen opción opzione optie"))),
    ("future", frozenset(words("future futures fut futuro futuros"))),
    (
        "derivative",
        frozenset(words("swap swaps swaption forward forwards fwd warrant warrants war termingeschäfte")),
    ),
)
_SECURITY_WORDS = frozenset(
    words(
        "stock stocks equity equities income bond bonds etf etfs managed trading alternatives aktien renten"
    )
)
_HEADER_CURRENCY = re.compile(
    rf"(?:\s(?:in|en|em|v|w|i))?[\s(\[_]+({'|'.join(CURRENCY_CODES)}|€|£)[)\]]?$", re.IGNORECASE
)
_PENCE = re.compile(r"\((p|(?i:pence|gbx)|GBp)\)|\b(GBX|GBp|pence)$")


class Heading(NamedTuple):
    """A header as its meaning and its currency: 'Value in EUR' is 'value' and EUR."""

    word: str
    currency: str | None


def heading(name: str) -> Heading:
    if pence := _PENCE.search(name):
        return Heading(word(name[: pence.start()].removesuffix("in ")), "GBX")
    if stated := _HEADER_CURRENCY.search(name[:100]):
        return Heading(
            word(name[: stated.start()]), {"€": "EUR", "£": "GBP"}.get(stated[1], stated[1].upper())
        )
    return Heading(word(name), None)


def words_in(text: str) -> set[str]:
    return {word(part) for part in re.findall(r"[^\W\d_]+", text[:200])}


def nature_of_class(text: str) -> Nature:
    """What a broker's name for a class of assets stands for."""
    found = words_in(text)
    if mentions_cash(text) or word(text) in ("fx", "forex", "currency"):
        return "cash"
    return next((nature for nature, known in _NATURES if found & known), "holding")


def is_mixed_class(text: str) -> bool:
    """Whether a class takes in ordinary securities, as 'Fixed Income & Cash' and 'Stocks / Options' do."""
    return bool(words_in(text) & _SECURITY_WORDS)


def sign_of(side: str) -> int | None:
    """By its first word, so that 'Sell short' and 'Buy AAA' have one too."""
    return SIGNS.get(word(side)) or SIGNS.get(word(side.partition(" ")[0]))


def mentions_cash(text: str) -> bool:
    return bool(words_in(text) & _CASH_WORDS or _MONEY_MARKET.search(text) or names_currency(text))


def names_currency(text: str) -> bool:
    return bool(_CURRENCY_NAME.fullmatch(text))


def names_cash(text: str) -> bool:
    """Whether a label can only be cash, as 'Cash & Other' can and 'Cash Converters' cannot."""
    rest = words_in(text) - _CASH_WORDS - _WORDS_BESIDE_CASH - {code.lower() for code in CURRENCY_CODES}
    return bool(words_in(text) & _CASH_WORDS and not rest) or bool(_MONEY_MARKET.search(text))


def is_money_fund(ticker: str) -> bool:
    return bool(_MONEY_FUND_TICKER.fullmatch(ticker))


def looks_like_a_ticker(text: str) -> bool:
    return bool(re.fullmatch(r"\^?[A-Z0-9][A-Z0-9.:/=&_*-]{0,19}( [A-Z]{1,2}( Equity)?)?", text))
