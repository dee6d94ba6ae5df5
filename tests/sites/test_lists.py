import pytest
from django.template import RequestContext, Template
from django.test import RequestFactory

from apps.core.lists import Choice, Natural, list_page


@pytest.fixture(params=["queryset", "list"])
def listed(request, quay):
    """Asks for a page of four instruments, held either way."""
    quay.instrument("PZ10", z=-9, description="North wall")
    quay.instrument("PZ2", z=None, description="South wall")
    quay.instrument("SP1", kind="settlement", z=2, description="North road")

    def page(query, size=100, **options):
        rows = quay.site.instruments.order_by("pk")
        return list_page(
            RequestFactory().get(f"/here/?{query}"),
            rows if request.param == "queryset" else list(rows),
            search=["code", "description"],
            choices=[Choice("kind", "Kind", "All kinds", [("piezometer", "P"), ("settlement", "S")])],
            sorts={"code": Natural("code"), "level": "z"},
            size=size,
            **options,
        )

    return page


def test_a_list_is_searched_filtered_sorted_and_paged(listed):
    expected = {
        "": "PZ1 PZ10 PZ2 SP1",
        "sort=code": "PZ1 PZ2 PZ10 SP1",
        "sort=-code": "SP1 PZ10 PZ2 PZ1",
        "sort=level": "PZ10 PZ1 SP1 PZ2",
        "sort=-level": "SP1 PZ1 PZ10 PZ2",
        "q=north+pz": "PZ10",
        "q=%25": "",
        "q=wall&kind=piezometer&sort=code": "PZ2 PZ10",
        "sort=site__slug&kind=nonsense&page=x": "PZ1 PZ10 PZ2 SP1",
    }
    assert {query: " ".join(each.code for each in listed(query)) for query in expected} == expected
    assert [each.code for each in listed("sort=code&page=2", size=2)] == ["PZ10", "SP1"]


def test_the_parts_keep_the_state_and_say_how_the_list_is_sorted(listed):
    query = "q=wall&state=red&sort=code&page=2"
    parts = Template(
        '{% heading "code" "Code" %}{% heading "-level" "Level" %}{% include "parts/filters.html" %}'
    )
    html = parts.render(RequestContext(RequestFactory().get(f"/here/?{query}"), {"page": listed(query)}))
    assert html.count("aria-sort") == html.count('aria-sort="ascending"') == 1
    assert 'href="?q=wall&amp;state=red&amp;sort=-code"' in html
    assert 'href="?q=wall&amp;state=red&amp;sort=-level"' in html
    assert '<input type="hidden" name="state" value="red">' in html
    assert 'href="/here/?state=red&amp;sort=code">Clear' in html


def test_limits_are_listed_with_pz2_before_pz10(quay):
    for code in ("PZ10", "PZ2"):
        quay.instrument(code)
        quay.post("limits/", channel=code, red=100)
    listed = quay.pages.get(f"{quay.home}limits/").content.decode()
    assert listed.index("PZ2 pore") < listed.index("PZ10 pore")
