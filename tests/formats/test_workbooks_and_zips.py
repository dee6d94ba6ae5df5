from datetime import date, time

import pytest

from apps.ingest.formats import Question, Refusal

from .support import TOA5_HEADER, batches, ods, readings, surveyed, values, xls, xlsx, zipped

EXPECTED = {"P [kPa]": [("2026-04-03 12:00", 1.234)]}


def dips(*pairs):
    return [["Date", "Level"], *([date(2026, 4, day), level] for day, level in pairs)]


@pytest.mark.parametrize("date_1904", [False, True])
def test_xlsx_cells_need_no_date_order_or_decimal_mark(date_1904):
    rows = [["Title"], ["Date", "Time", "P [kPa]"], [date(2026, 4, 3), "12:00", 1.234]]
    assert readings(xlsx({"Dips": rows}, corner=(2, 1), date_1904=date_1904)) == EXPECTED


def test_xlsx_time_cells_are_clock_times():
    assert (
        readings(xlsx({"Dips": [["Date", "Time", "P [kPa]"], [date(2026, 4, 3), time(12), 1.234]]}))
        == EXPECTED
    )


def test_xls_is_read():
    assert readings(xls([["Date", "P [kPa]"], [46115.5, 1.234]])) == EXPECTED


def test_ods_is_read():
    headings = "".join(
        f'<table:table-cell office:value-type="string"><text:p>{name}</text:p></table:table-cell>'
        for name in ("Date", "P [kPa]")
    )
    cells = (
        '<table:table-cell office:value-type="date" office:date-value="2026-04-03T12:00:00"/>'
        '<table:table-cell office:value-type="float" office:value="1.234"/>'
    )
    assert (
        readings(ods("".join(f"<table:table-row>{row}</table:table-row>" for row in (headings, cells))))
        == EXPECTED
    )


def test_a_problem_names_its_sheet_and_row():
    (problem,) = surveyed(xlsx({"Dips": dips((1, 1.5), (2, "dry"))}, corner=(4, 0))).problems
    assert (problem.member, problem.line) == ("Dips", 7)


def test_dates_that_a_spreadsheet_half_converted_are_refused():
    with pytest.raises(Refusal, match="swapped day and month"):
        surveyed(xlsx({"Dips": [["Date", "P"], [date(2026, 12, 4), 1], ["13/04/2026", 2]]}))


@pytest.mark.parametrize("names", [("PZ1", "PZ2"), ("North", "South")])
def test_sheets_named_for_instruments_are_kept_apart(names):
    book = xlsx({names[0]: dips((1, 1.5)), names[1]: dips((2, 7.5))})
    assert values(book) == {f"{names[0]} Level": [1.5], f"{names[1]} Level": [7.5]}


def test_sheets_that_continue_each_other_are_joined():
    (column,) = surveyed(xlsx({"Jan": dips((1, 1), (2, 2)), "Feb": dips((2, 2), (3, 3))})).columns
    assert (column.column.name, column.count) == ("Level", 3)


def test_sheets_that_disagree_where_they_overlap_are_kept_apart():
    book = xlsx({"Sheet1": dips((1, 0), (2, 2)), "Sheet2": dips((1, 0), (2, 5))})
    assert values(book) == {"Sheet1 Level": [0, 2], "Sheet2 Level": [0, 5]}


def test_sheets_that_are_not_read_are_reported():
    book = xlsx(
        {"Dips": dips((1, 1)), "Old": dips((1, 9)), "Notes": [["Ask Sam"]], "Empty": []}, hidden=["Old"]
    )
    assert values(book) == {"Level": [1]}
    assert [problem.member for problem in surveyed(book).problems] == ["Notes", "Old"]


def test_a_zip_joins_files_of_one_logger_and_parts_those_of_two():
    first, second = (TOA5_HEADER + f'"2026-05-0{day} 01:00:00",1,{day},"NAN"\r\n' for day in (1, 2))
    assert values(zipped({"b.dat": second, "a.dat": first})) == {"Load(1) [kN]": [1, 2]}
    assert values(zipped({"a.dat": first, "b.dat": second.replace("77", "78")})) == {
        "Wall CR6 77 Hourly Load(1) [kN]": [1],
        "Wall CR6 78 Hourly Load(1) [kN]": [2],
    }


def test_a_zip_joins_columns_that_name_their_instrument():
    assert values(zipped({"a.csv": "time,PZ1\n2026-04-01,1", "b.csv": "time,PZ1\n2026-04-02,2"})) == {
        "PZ1": [1, 2]
    }


def test_headerless_files_of_different_widths_are_not_joined():
    content = zipped({"2026-04-01.csv": "2026-04-01,1.5\n", "2026-04-02.csv": "2026-04-02,2.5,3.5\n"})
    assert values(content) == {"2026-04-01 col2": [1.5], "2026-04-02 col2": [2.5], "col3": [3.5]}


def test_a_zip_may_hold_workbooks_and_things_that_are_not_tables():
    content = zipped(
        {"site/dips.xlsx": xlsx({"S": dips((1, 1))}), "plan.pdf": "%PDF", "__MACOSX/._dips": "x"}
    )
    assert [series.member for batch in batches(content) for series in batch] == ["site/dips.xlsx, S"]
    assert [problem.member for problem in surveyed(content).problems] == ["plan.pdf"]


def test_a_file_in_a_zip_is_read_though_its_name_is_lost():
    content = zipped({"NAME.csv": "time,PZ1\n2026-04-01,1"}).replace(b"NAME", b"\0AME")
    assert values(content) == {"PZ1": [1]}


def test_a_question_names_the_file_in_the_zip():
    with pytest.raises(Question, match=r"^b\.csv: "):
        surveyed(zipped({"a.csv": "time,P\n2026-04-01,1", "b.csv": "time,Q\n01/04/2026,2"}))
