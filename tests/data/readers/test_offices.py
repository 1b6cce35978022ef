"""Made-up figures in the layouts of statistical offices and data vendors, rebuilt from their descriptions."""

import pytest

from ...support.sheets import read, series_of

M, M2 = "2023-11=1.5 2023-12=2.5 2024-01=3.5", "2023-11=7.5 2023-12=8.5 2024-01=9.5"
Q, Q2 = "2023Q3=1.5 2023Q4=2.5 2024Q1=3.5", "2023Q3=7.5 2023Q4=8.5 2024Q1=9.5"

FILES = {}


def office(name, expected, text, encoding="utf-8"):
    FILES[name] = (text.strip("\n").encode(encoding), expected)


office(
    "ONS data set",
    {"AAA1": M, "BBB2": Q2},
    """
"Title","Output","GDP"
"CDID","AAA1","BBB2"
"PreUnit","","£"
"Unit","","m"
"Release Date","14-02-2024","22-12-2023"
"Next release","13 March 2024","To be announced"
"Important Notes","",""
"2023","2","30"
"2023 Q3","1","7.5"
"2023 Q4","2","8.5"
"2024 Q1","","9.5"
"2023 NOV","1.5",""
"2023 DEC","2.5",""
"2024 JAN","3.5",""
""",
)
office(
    "ONS with a unit",
    {"BBB2": Q},
    """
Title,GDP
CDID,BBB2
PreUnit,£
Unit,m
Release date,02-05-2024
Next release,To be announced
Important notes,Figures are rounded
2023 Q3,1.5
2023 Q4,2.5
2024 Q1,3.5
""",
)
office(
    "ONS labour market",
    {"Employed": M},
    """
Table 1: Employment
Period,Employed
Sep-Nov 2023,1.5
Oct-Dec 2023,2.5
Nov-Jan 2024 [p],3.5
Dec-Feb 2024,[x]
""",
)
office(
    "Destatis quarters across",
    {"BIP": Q, "Konsum": Q2},
    """
GENESIS-Tabelle: 00000-0002
VGR des Bundes;;;;
;;2023;;2024
;;3. Quartal;4. Quartal;1. Quartal
BIP;Mrd. EUR;1,5;2,5;3,5
Konsum;Mrd. EUR;7,5;8,5;9,5
__________
Stand: 21.05.2024 / 20:00:51
""",
    "cp1252",
)
office(
    "Destatis with flags",
    {"Index": M, "Rate": M2},
    """
Tabelle: 00000-0002
;;Index;;Rate;
;;2020=100;;in (%);
2023;November;1,5;e;+7,5;e
;Dezember;2,5;e;+8,5;e
2024;Januar;3,5;p;+9,5;p
;Februar;/;;...;
""",
)
office(
    "Destatis flat file",
    {"Index.Jahr.DG.WZ-B": M, "Index.Jahr.DG.WZ-C": M2},
    """
statistics_code;statistics_label;time_label;time;1_code;2_code;2_label;3_code;value;value_q
42153;Index;Jahr;2023;DG;MONAT11;November;WZ-B;1,5;e
42153;Index;Jahr;2024;DG;MONAT01;Januar;WZ-C;9,5;p
42153;Index;Jahr;2023;DG;MONAT12;Dezember;WZ-B;2,5;e
42153;Index;Jahr;2023;DG;MONAT11;November;WZ-C;7,5;e
42153;Index;Jahr;2024;DG;MONAT01;Januar;WZ-B;3,5;p
42153;Index;Jahr;2023;DG;MONAT12;Dezember;WZ-C;8,5;e
""".replace("statistics_code;", "").replace("42153;", ""),
)
office(
    "Bundesbank in German",
    {"BBX.M.A": M},
    """
"";BBX.M.A;BBX.M.A_FLAGS
"";Produktion;
Dezimalstellen;1;
Einheit;2021=100;
Dimension;Eins;
Stand vom;07.02.2024 08:15:31 Uhr;
2023-11;1,5;
2023-12;2,5;
2024-01;3,5;Vorläufiger Wert
"";Allgemeine Bemerkung;
""",
)
office(
    "INSEE across",
    {"Indice A": Q, "Indice B": Q2},
    """
"Libellé";"idBank";"Dernière mise à jour";"Période";"2023-T3";"2023-T4";"2024-T1"
"Indice A";"000000001";"15/03/2024 08:45";"";"1.5";"2.5";"3.5"
"Codes";"";"";"";"A";"A";"P"
"Indice B";"000000002";"28/02/2024 08:45";"";"7.5";"8.5";"9.5"
"Codes";"";"";"";"A";"A";"P"
""",
)
office(
    "a stamp in an unknown language",
    {"A1": M, "B2": M2},
    """
Azonosító,A1,B2
Frissítve,2024-02-15,2024-03-15
2023-11,1.5,7.5
2023-12,2.5,8.5
2024-01,3.5,9.5
""",
)
office(
    "ISTAT bulletin",
    {"PIL": Q},
    """
Anno;Trimestre;PIL
2023;III;1,5
;IV;2,5
;Anno;8
2024;I;3,5
""",
)
office(
    "INE across",
    {"Nacional / Índice": M, "Nacional / Variación": M2},
    """
Índice de producción industrial
Unidades: Índice, Tasas
;Índice;;;Variación;;
;2024M01;2023M12;2023M11;2024M01;2023M12;2023M11
Nacional;3,5;2,5;1,5;9,5;8,5;7,5
Fuente: ficticia
""",
)
office(
    "INE long",
    {"Nacional.Índice": Q},
    """
Comunidad;Tipo de dato;Periodo;Total
Nacional;Índice;2024T1;3,5
Nacional;Índice;2023T4;2,5
Nacional;Índice;2023T3;1,5
""".replace("Total", "Valor"),
)
office(
    "PxWeb with contents in the header",
    {"BNP / Volym": Q, "BNP / Pris": Q2},
    """
"BNP från användningssidan"

"användning","Volym 2023K3","Volym 2023K4","Volym 2024K1","Pris 2023K3","Pris 2023K4","Pris 2024K1"
"BNP",1.5,2.5,3.5,7.5,8.5,9.5
""",
    "cp1252",
)
office(
    "PxWeb with merged labels",
    {"Industry": M, "Trade": M2},
    """
Output by month and industry
;;Index
2023M11;Industry;1.5
;Trade;7.5
2023M12;Industry;2.5
;Trade;8.5
2024M01*;Industry;3.5
;Trade;9.5
""",
)
office(
    "merged series",
    {"Industry": M, "Trade": M2},
    """
Sector;Month;Index
Industry;2023M11;1.5
;2023M12;2.5
;2024M01;3.5
Trade;2023M11;7.5
;2023M12;8.5
;2024M01;9.5
""",
)
office(
    "Iceland",
    {"Þjóðarframleiðsla": Q},
    """
"Ár";"Ársfjórðungur";"Þjóðarframleiðsla"
"2023";"3. ársfjórðungur";1,5
"2023";"4. ársfjórðungur";2,5
"2024";"1. ársfjórðungur";3,5
""",
    "cp1252",
)
office(
    "Statistics Netherlands",
    {"BBP_1": Q},
    """
"ID";"Perioden";"BBP_1"
0;"2023KW03";"   1.5"
1;"2023KW04";"   2.5"
2;"2023JJ00";"   8.0"
3;"2024KW01";"   3.5"
""",
)
office(
    "SIDRA with sectors",
    {"Brasil / PIB": Q, "Brasil / Serviços": Q2},
    """
"Tabela 0000"
"";"Trimestre x Setores"
"";"3º trimestre 2023";"";"4º trimestre 2023";"";"1º trimestre 2024";""
"";"PIB";"Serviços";"PIB";"Serviços";"PIB";"Serviços"
"Brasil";"1,5";"7,5";"2,5";"8,5";"3,5";"9,5"
""",
)
office(
    "Japan's Cabinet Office",
    {"GDP": Q, "Consumption": Q2},
    """
実質季節調整系列,,(単位:10億円)
,国内総生産,民間最終消費支出
,GDP,Consumption
2023/ 7- 9.,1.5 ,7.5
10-12.,2.5 ,8.5
2024/ 1- 3.,3.5 ,9.5
＊年率で表示している。,,
""",
    "cp932",
)
office(
    "Japan's e-Stat",
    {"鉱工業": M, "製造工業": M2},
    """
"cat01_code","業種","time_code","時間軸（月次）","value"
"100","鉱工業","2023001111","2023年11月","1.5"
"100","鉱工業","2023001212","2023年12月","2.5"
"100","鉱工業","2024000101","2024年1月","3.5"
"110","製造工業","2023001111","2023年11月","7.5"
"110","製造工業","2023001212","2023年12月","8.5"
"110","製造工業","2024000101","2024年1月","9.5"
""",
    "cp932",
)
office(
    "Japan's eras",
    {"指数": "2019-03=-1.5 2019-04=2.5 2019-05=3.5"},
    """
年,月,指数
平成31年,３月,▲1.5
,４月,2.5
令和元年,５月,3.5
""",
    "cp932",
)
office(
    "Bank of Japan",
    {"CO'TK99": Q},
    """
Series code,CO'TK99
Name of time-series,Business conditions
Unit,% points
Start of the time-series,1974/02
End of the time-series,2024/01
Last update,2024/04/02
2023/03,1.5
2023/04,2.5
2024/01,3.5
""",
)
office(
    "China's NBS",
    {"工业增加值(%)": M, "发电量": M2},
    """
数据库：月度数据
时间：最近13个月
指标,2024年1-2月,2024年1月,2023年12月,2023年11月
工业增加值(%),4,3.5,2.5,1.5
发电量,,9.5,8.5,7.5
数据来源：虚构
""",
    "gb18030",
)
office(
    "Wind",
    {"M001": Q, "M002": Q2},
    """
指标名称,GDP,消费
频率,季,季
指标ID,M001,M002
更新时间,2024-04-16,2024-04-17
2023-09-30,1.5,7.5
2023-12-31,2.5,8.5
2024-03-31,3.5,9.5
""",
    "gb18030",
)
office(
    "Korea's ECOS",
    {"국민계정 / 국내총생산 / 십억원": Q, "국민계정 / 소비 / 십억원": Q2},
    """
통계표,계정항목,단위,2023/Q3,2023/Q4,2024/Q1
국민계정,국내총생산,십억원,1.5,2.5,3.5
국민계정,소비,십억원,7.5,8.5,9.5
""",
    "cp949",
)
office(
    "BEA's tables",
    {"GDP": Q, "Goods": Q2},
    """
Table 1.1.6. Real Gross Domestic Product
Last Revised on: April 25 2024
Line,,2023,2023,2024
Line,,Q3,Q4,Q1
1,GDP,1.5,2.5,3.5
2,Goods,7.5,8.5,9.5
3,Other,---,(D),(NA)
""",
)
office(
    "BLS list",
    {"CES001": M},
    """
Series ID,Year,Period,Label,Value
CES001,2023,M11,2023 Nov,1.5
CES001,2023,M12,2023 Dec,2.5
CES001,2023,M13,2023 Annual,2
CES001,2024,M01,2024 Jan,3.5(P)
""",
)
office(
    "BLS grid",
    {"CES001": M},
    """
Employment, Hours, and Earnings
Series Id:,CES001
Years:,2023 to 2024

Year,Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec,Annual
2023,,,,,,,,,,,1.5,2.5,2
2024,3.5,,,,,,,,,,,,
""",
)
office(
    "grids one under another",
    {"ADJUSTED / mine": Q, "FACTORS / mine": Q2},
    """
ADJUSTED
YEAR,I,II,III,IV,Total
2023,,,1.5,2.5,4
2024,3.5,,,,
FACTORS
YEAR,I,II,III,IV,Total
2023,,,7.5,8.5,16
2024,9.5,,,,
""",
)
office(
    "grids side by side",
    {"Index": Q, "Change": Q2},
    """
,Index,,,,Change,,,
Year,Q1,Q2,Q3,Q4,Q1,Q2,Q3,Q4
2023,,,1.5,2.5,,,7.5,8.5
2024,3.5,,,,9.5,,,
""",
)
office(
    "a grid with years across",
    {"mine": M},
    """
Monat;2023;2024
Januar;;3,5
Februar;;
November;1,5;
Dezember;2,5;
Jahresdurchschnitt;2,0;
""",
)
office(
    "a grid for each region",
    {"North": Q, "South": Q2},
    """
Region,Year,1,2,3,4
North,2023,,,1.5,2.5
,2024,3.5,,,
South,2023,,,7.5,8.5
,2024,9.5,,,
""",
)
office(
    "years as headings",
    {"Output": M},
    """
,Output
2023,
November,1.5
December,2.5
Average,2
2024,
January,3.5
""",
)
office(
    "sections one under another",
    {"Index / GDP": Q, "Growth / GDP": Q2},
    """
Index
Time period,GDP
2023 Q3,1.5
2023 Q4,2.5
2024 Q1,3.5
Growth
2023 Q3,7.5
2023 Q4,8.5
2024 Q1,9.5
""",
)
office(
    "Statistics Canada's table",
    {"All": M, "Goods": M2},
    """
"Gross domestic product"
"Release date: 2024-03-28"
"Geography","Canada",,
"Industry","November 2023","December 2023","January 2024"
,"Dollars",,
"All","1.5","2.5r","3.5p"
"Goods","7.5","8.5","9.5E"
"Other","F","x",".."
""",
)
office(
    "the World Bank's DataBank",
    {"GDP": Q, "Exports": Q2},
    """
Series,2023Q3 [2023Q3],2023Q4 [2023Q4],2024Q1 [2024Q1]
GDP,1.5,2.5,3.5
Exports,7.5,8.5,9.5
Last Updated: 04/15/2024
""",
)
office(
    "Haver",
    {"IP@USECON": M, "LR@USECON": M2},
    """
202311 202401,.excel_last,IP@USECON,LR@USECON
.DESC,,Production (2017=100),Unemployment (%)
.T1,,Jan-1921,Jan-1948
.TN,,Jan-2024,Jan-2024
.LSOURCE,,Board,Bureau
.AGG,,Average,Average
.DTLM,,Feb-15-2024 09:15,Feb-02-2024 08:30
202311,2023-11-30,1.5,7.5
202312,2023-12-31,2.5,8.5
202401,2024-01-31,3.5,9.5
""",
)
office(
    "Datastream",
    {"USGDP...D": Q, "BDGDP...D": Q2},
    """
Start,2023-08-15
End,2024-02-15
Frequency,Q
Name,US GDP,BD GDP,#ERROR
Code,USGDP...D,BDGDP...D,
CURRENCY,U$,E,
2023-08-15,1.5,7.5,"$$ER: E100,NO DATA"
2023-11-15,2.5,8.5,
2024-02-15,3.5,9.5,
""",
)
office(
    "Macrobond",
    {"usprod1": M, "deprod1": M2},
    """
,usprod1,deprod1
Description,"United States, Production","Germany, Production"
Frequency,Monthly,Monthly
Scale,1,1000
Start date,1919-01-01,1991-01-01
Last modified,2024-02-15 15:15,2024-03-08 08:00
2023-11-01,1.5,7.5
2023-12-01,2.5,8.5
2024-01-01,3.5,9.5
""",
)
office(
    "CEIC",
    {"101": M, "102": M2},
    """
,Production,Sales
Region,Utopia,Utopia
Series ID,101,102
First Obs. Date,01/2000,02/2000
Last Update Time,2024-02-15,2024-02-16
Mean,2.5,8.5
No. of Obs,3,3
11/2023,1.5,7.5
12/2023,2.5,8.5
01/2024,3.5,9.5
""",
)
office(
    "units under one name",
    {"Output": M},
    """
,Output
,EUR million
2023-11,1.5
2023-12,2.5
2024-01,3.5
""",
)
office(
    "units under each name",
    {"Output": M, "Jobs": M2},
    """
,Output,Jobs
,2021=100,Thousands
2023-11,1.5,7.5
2023-12,2.5,8.5
2024-01,3.5,9.5
""",
)
office(
    "codes in digits",
    {"11": M, "12": M2},
    """
region,unit_id,month,output
11,7,2023-11,1.5
11,7,2023-12,2.5
11,7,2024-01,3.5
12,7,2023-11,7.5
12,7,2023-12,8.5
12,7,2024-01,9.5
""".replace("unit_id,", "").replace(",7,", ","),
)
office(
    "a row counter and a flag",
    {"BE": M, "FR": M2},
    """
id,geo,date,value,quality
1,BE,2023-11,1.5,A
2,BE,2023-12,2.5,A
3,BE,2024-01,3.5,P
4,FR,2023-11,7.5,A
5,FR,2023-12,8.5,A
6,FR,2024-01,9.5,P
""",
)
office(
    "tables side by side, with other dates",
    {"a": M, "b": Q2},
    """
Wann,a,Quando,b
2023-11,1.5,2023Q3,7.5
2023-12,2.5,2023Q4,8.5
2024-01,3.5,2024Q1,9.5
""",
)


@pytest.mark.parametrize("name", FILES)
def test_layout(name):
    content, expected = FILES[name]
    assert series_of(read(content)) == expected
