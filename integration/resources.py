from common.services.loading import AROUND_LOAD
from integration.selectors.lines import TABLES
from integration.services.recognising import recognising

AROUND_LOAD.update(dict.fromkeys(TABLES, recognising))
