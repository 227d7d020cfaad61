from common.views.shell import Link, shell

shell.links += [
    Link("Analyse", "Studies", "studies:index", "science"),
    Link("Analyse", "Saved studies", "studies:list", "bookmarks"),
]
