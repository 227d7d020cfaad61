from common.web.shell import Link, shell

shell.links[:0] = [Link("Stock", "Items", "items", "inventory_2")]
