"""A demand file, read into trips per hour."""

from throughrun_moo.domain.network import Network
from throughrun_moo.domain.scenario import Demand
from throughrun_moo.inputs.log import Log
from throughrun_moo.inputs.matrix import find_matrix_header, read_matrix
from throughrun_moo.inputs.places import Places
from throughrun_moo.inputs.schema import DemandKeys
from throughrun_moo.inputs.sources import open_table


def read_demand(keys: DemandKeys, network: Network, log: Log) -> Demand:
    places = Places(network)
    if keys.gateways:
        places.read_gateways(keys.gateways, log)
    table = open_table("demand", keys, log, places.known_text, lambda sheet: True)
    trips = read_matrix(table, find_matrix_header(table, places) or 0, places, keys)
    if idle := trips.matrix.trace():
        log.note(f"{table.name}: {idle:,.0f} trips from a station to itself are dropped.")
    return Demand(trips.matrix / (keys.hours or 1), keys.basis, keys.note)
