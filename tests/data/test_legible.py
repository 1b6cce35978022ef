import pytest

from greenshoots.data.support.legible import LEFT_TO_RIGHT, legible, shortened

ONE, TWO = "אבטלה", "مصر"


@pytest.mark.parametrize(
    ("text", "marked"),
    [
        ("Retail\vsales\r\n\ud800\uffffin España", "Retail sales in España"),
        ("Jobs\u202e rose", "Jobs rose"),
        (f"{ONE}: +12 points", f"|{ONE}|: +12 points"),
        (f"in {ONE} (5%), {TWO} (7%)", f"in |{ONE}| (5%), |{TWO}| (7%)"),
        (f"{ONE} 500 ({ONE}) and ({TWO})", f"|{ONE}| 500 (|{ONE}|) and (|{TWO}|)"),
        (f"{ONE} ({ONE}), May", f"|{ONE} ({ONE})|, May"),
        (f"{ONE} 500 {ONE} fell", f"|{ONE} 500 {ONE}| fell"),
        (f"{ONE} 3.5%, {ONE}.", f"|{ONE} 3.5%, {ONE}.|"),
    ],
)
def test_controls_go_and_right_to_left_words_are_fenced_once(text, marked):
    assert legible(text) == legible(legible(text)) == marked.replace("|", LEFT_TO_RIGHT)


def test_a_long_name_keeps_both_its_ends():
    assert shortened(f"{'x' * 200}, Apr 2008", 30) == f"{'x' * 20}…Apr 2008"
