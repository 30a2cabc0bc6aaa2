from pytest import approx

from smallmouth import load, p0

CANYON = "Little Yampa Canyon"


def test_the_links_give_the_figures_they_were_calibrated_to():
    yampa = load("Yampa_River")
    moved = p0(yampa).levels[0].moved[:, 1:].mean(axis=1)
    arriving = {
        link.source: fish
        for link, fish in zip(yampa.links, moved, strict=True)
        if link.target == CANYON
    }
    assert sum(arriving.values()) == approx(1500, rel=0.01)
    assert arriving["Elkhead Reservoir"] / 24 == approx(4.87, rel=0.01)
    assert 1 - sum(link.share for link in yampa.links if link.source == CANYON) == approx(0.84)
    miles = [reach.reach.length_rkm / 1.609344 for reach in yampa.reaches[1:]]
    assert miles == approx([135 - 124, 124 - 100, 100 - 89, 89 - 59, 55.5 - 50.5, 45], rel=1e-4)


def test_the_plans_give_the_manuals_densities_and_bretons_fall():
    names = ("Yampa_River", "Yampa_Elkhead_Screened", "Yampa_Neighbours_Fished")
    means = [p0(load(name)).levels[0].reaches[2].mean_density for name in names]
    assert means == approx([6.99, 6.48, 1.97], abs=0.005)
    assert means[1] / means[0] == approx(93 / 100, abs=0.01)
