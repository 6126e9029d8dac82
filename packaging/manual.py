"""Writes the manual pages and the bash completion, from the program's own --help and from docs/.

usage: manual.py SHARE_FOLDER DOCS_FOLDER NEW_RUN_SCRIPT PROGRAM...
"""
import gzip
import re
import subprocess
import sys
from pathlib import Path


def output(command, given=None):
    return subprocess.run(command, input=given, stdout=subprocess.PIPE, encoding="utf-8", check=True).stdout


class Help:
    """What one --help prints: headings, each with indented lines."""

    def __init__(self, command):
        self.sections = {}
        for line in output([*command, "--help"]).splitlines():
            if re.fullmatch(r"\w[\w ]*:", line):
                lines = self.sections[line[:-1]] = []
            elif line.strip():
                lines.append(line[2:])
        self.summary = self.sections["Description"][0].split(". ")[0].rstrip(".")

    def entries(self, heading):
        """The two columns under a heading, as a term and the lines of its text."""
        found = []
        for line in self.sections.get(heading, []):
            if line.startswith(" "):
                found[-1][1].append(line.strip())
            else:
                term, _, text = line.partition("  ")
                found.append((term, [text.strip()]))
        return found

    def options(self):
        return [re.search(r"--[\w-]+", term)[0] for term, _ in self.entries("Options") + self.entries("Table options")]

    def words(self):
        """The choices that an argument lists, one a line."""
        return [re.match(r"\w+", line)[0] for _, text in self.entries("Arguments") if text[0] == "One of:" for line in text[1:]]


def plain(text):
    return re.sub(r"([\\`*_<>\[\]])", r"\\\1", text)


def page_of_help(name, help_, related):
    parts = [f"# NAME\n\n{name} - {plain(help_.summary)}"]
    for heading in dict.fromkeys(["Usage", *help_.sections]):
        lines = help_.sections[heading]
        parts.append("# SYNOPSIS" if heading == "Usage" else f"# {heading.upper()}")
        if heading in ("Usage", "Examples"):
            parts.append("\n".join(["```", *lines, "```"]))
        elif heading == "Description":
            parts.append(plain("\n".join(lines)))
        else:
            parts += [f"**{plain(term)}**\n: " + "  \n    ".join(map(plain, text)) for term, text in help_.entries(heading)]
    return "\n\n".join([*parts, "# SEE ALSO", ", ".join(related)]) + "\n"


def page_of_doc(name, markdown):
    title, _, body = markdown.partition("\n")
    body = re.sub(r"!\[.*?\]\(.*?\)", "", body)
    body = re.sub(r"\[([^\]]+)\]\(([\w-]+)\.md[^)]*\)", r"\1 (gapflight-\2(7))", body)
    body = re.sub(r"\[([^\]]+)\]\((?!https:)[^)]*\)", r"\1", body)
    body = re.sub(r"(?m)^#(#+ )", r"\1", body)
    return f"# NAME\n\n{name} - {title.lstrip('# ')}\n\n# DESCRIPTION\n{body}"


def write(path, content):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)


def write_page(share, name, section, markdown):
    options = ["-s", "-Tman", "--out-no-smarty", "--parse-no-super", "-m", f"title={name.upper()}", "-m", f"section={section}"]
    roff = output(["lowdown", *options], markdown)
    # Paths and keys must not be hyphenated, and a narrow column of them cannot be justified.
    roff = re.sub(r"(?m)^\.TH .*\n", lambda title: title[0] + ".nh\n.ad l\n", roff)
    write(share / f"man/man{section}/{name}.{section}.gz", gzip.compress(roff.encode(), mtime=0))


def bash_completion(top, verbs):
    def case(name, help_, words):
        return f"    {name}) options='{' '.join(help_.options())}' words='{' '.join(words)}' ;;"

    cases = [case("''", top, verbs), *(case(name, help_, help_.words()) for name, help_ in verbs.items())]
    return "\n".join([
        "_gapflight() {",
        "  local verb='' options='' words=''",
        '  [ "$COMP_CWORD" -lt 2 ] || verb=${COMP_WORDS[1]}',
        "  case $verb in", *cases, "  esac",
        "  [[ $2 != -* ]] || words=$options",
        '  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$2")',
        "}",
        "complete -o default -F _gapflight gapflight\n",
    ])


def main(share, docs, new_run, program):
    top = Help(program)
    names = [term.split()[0] for term, _ in top.entries("Commands")]
    verbs = {name: Help([*program, name]) for name in names}
    commands = {f"gapflight-{name}": help_ for name, help_ in verbs.items()} | {"gapflight-new-run": Help([new_run])}
    topics = {f"gapflight-{page.stem}": page for page in sorted(docs.glob("*.md"))}

    everything = [f"{name}(1)" for name in commands] + [f"{name}(7)" for name in topics]
    write_page(share, "gapflight", 1, page_of_help("gapflight", top, everything))
    for name, help_ in commands.items():
        write_page(share, name, 1, page_of_help(name, help_, ["gapflight(1)"]))
    for name, page in topics.items():
        write_page(share, name, 7, page_of_doc(name, page.read_text(encoding="utf-8")))
    write(share / "bash-completion/completions/gapflight", bash_completion(top, verbs).encode())


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]), sys.argv[3], sys.argv[4:])
