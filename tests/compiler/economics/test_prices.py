import pytest


@pytest.mark.parametrize(
    "table",
    [
        "day,Brent ($/m3)\n0,1500\n365,420.5\n",
        "Prices;;\r\nWTI;BRENT [USD/m³];Day\r\n1;420,5;365\r\n;;\r\n2;1.500;0\r\n".encode("cp1252"),
        'Day (years)\tbrent ($/Sm3)\n0\t"$1,500.00"\n1\t$420.50\n'.encode("utf-16"),
        "Day,Brent\n[years],[$/m3]\n0,1500\n1,420.5",
        "sep=;\nday;Brent;unit\n0;1 500;$/m3\n365;420,5;$/m3",
        "Days,Brent $/m3\n0,1500\n365,420.5",
        'Year,"Brent, $/m3"\n0,1500\n1,420.5',
        "Time (months),Brent,Units\n0,1500,$/m3\n12,420.5,$/m3",
        "Year,Day,Time (years),Brent ($/m3)\n2031,0,7,1500\n2032,365,8,420.5",
    ],
)
def test_a_price_table_reads_the_same_however_it_was_saved(compiled, table):
    plan = compiled('economics { oil_price = file("p.csv", column = "Brent") }', {"p.csv": table})
    assert plan.economics.days.tolist() == [0, 365, 720]
    assert plan.economics.cash[:, 0].tolist() == [1500, 420.5]
