from pathlib import Path

from driver import workbench


async def test_a_blank_sheet_is_written_from_the_import_menu(write):
    write("old.csv", "a season's data")
    async with workbench() as user:
        await user.press("ith", "old.csv", "enter", "k")
        assert Path("old.csv").read_text() == "a season's data"
        await user.press("ith", "years.csv", "enter")
        assert Path("years.csv").read_text().startswith("year,estimate,se,removed,")
