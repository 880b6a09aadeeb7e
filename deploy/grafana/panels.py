"""The few kinds of panel that the dashboards are made of."""

from collections.abc import Mapping

from grafana_foundation_sdk.builders import common, prometheus, stat, statetimeline, timeseries
from grafana_foundation_sdk.builders.dashboard import FieldColor, ThresholdsConfig
from grafana_foundation_sdk.models import common as options
from grafana_foundation_sdk.models import dashboard as model

SOURCE = options.DataSourceRef(type_val="prometheus", uid="${source}")

Queries = Mapping[str, str]
"""PromQL by its legend."""
Words = Mapping[int, tuple[str, str]]
"""What to show for each value, and in which colour."""


def tile(title: str, queries: Queries, width: int) -> stat.Panel:
    """The value at this moment. An old value must never stand in for a dead station's."""
    return (
        stat.Panel()
        .title(title)
        .datasource(SOURCE)
        .targets([query.instant() for query in _queries(queries)])
        .reduce_options(common.ReduceDataOptions().calcs(["last"]))
        .graph_mode(options.BigValueGraphMode.NONE)
        .thresholds(steps("text"))
        .span(width)
        .height(4)
    )


def lamp(title: str, queries: Queries, words: Words, width: int) -> stat.Panel:
    """A state, in words on a coloured ground."""
    panel = tile(title, queries, width).mappings(_mapping(words)).no_value("No answer")
    return panel.color_mode(options.BigValueColorMode.BACKGROUND).thresholds(steps("#555555"))


def names(title: str, queries: Queries, width: int) -> stat.Panel:
    """The legends alone."""
    return tile(title, queries, width).text_mode(options.BigValueTextMode.NAME)


def graph(title: str, queries: Queries, unit: str, width: int = 8) -> timeseries.Panel:
    legend = common.VizLegendOptions().show_legend(True).placement(options.LegendPlacement.BOTTOM)
    return (
        timeseries.Panel()
        .title(title)
        .datasource(SOURCE)
        .targets([query.range() for query in _queries(queries)])
        .unit(unit)
        .line_width(2)
        .legend(legend.display_mode(options.LegendDisplayMode.LIST))
        .axis_soft_min(0)
        .span(width)
        .height(8)
    )


def control_chart(title: str, queries: Queries) -> timeseries.Panel:
    """Drifts between their limits of -1 and 1."""
    shaded = common.GraphThresholdsStyleConfig().mode(options.GraphThresholdsStyleMode.AREA)
    limits = steps("orange", (-1, "transparent"), (1, "orange"))
    panel = graph(title, queries, "none").axis_soft_min(-1.5).axis_soft_max(1.5)
    return panel.thresholds(limits).thresholds_style(shaded)


def timeline(title: str, queries: Queries, words: Words, width: int) -> statetimeline.Panel:
    return (
        statetimeline.Panel()
        .title(title)
        .datasource(SOURCE)
        .targets([query.range() for query in _queries(queries)])
        .mappings(_mapping(words))
        # Under the default scheme Grafana would group the values by threshold, not by mapping.
        .color_scheme(FieldColor().mode(model.FieldColorModeId.PALETTE_CLASSIC))
        .span(width)
        .height(8)
    )


def steps(base: str, *above: tuple[float, str]) -> ThresholdsConfig:
    levels = [model.Threshold(None, base), *(model.Threshold(*step) for step in above)]
    return ThresholdsConfig().mode(model.ThresholdsMode.ABSOLUTE).steps(levels)


def _queries(queries: Queries) -> list[prometheus.Dataquery]:
    return [
        prometheus.Dataquery().ref_id(chr(ord("A") + index)).expr(promql).legend_format(legend)
        for index, (legend, promql) in enumerate(queries.items())
    ]


def _mapping(words: Words) -> list[model.ValueMapping]:
    results = {
        str(value): model.ValueMappingResult(text=text, color=colour)
        for value, (text, colour) in words.items()
    }
    return [model.ValueMap(results)]
