from common.services.loading import AROUND_IMPORT, AROUND_LOAD
from integration.selectors.lines import TABLES
from integration.services.cuts import cuts_told
from integration.services.recognising import recognising

AROUND_LOAD.update(dict.fromkeys(TABLES, recognising))
AROUND_IMPORT.append(cuts_told)
