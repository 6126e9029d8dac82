"""Runs the sh, python and csharp blocks of the manual as written, each page in an empty folder.

A csharp block must print what its "// prints" comments say, unless it is a whole command line.
A toml block whose first line names a file is saved under that name.
"""
import os
import re
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

PATIENCE_S = 300

# A block refers to the first of these that it names, which brings the others.
PACKAGES = ["GapFlight.Cli", "GapFlight.Ground", "GapFlight.Science", "GapFlight.Hal"]


def run(command, folder, **options):
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=PATIENCE_S, **options)
    assert done.returncode == 0 and "\x1b" not in done.stdout, f"{command} gave exit {done.returncode}:\n{done.stdout}{done.stderr}"
    return done.stdout


def start(line, folder):
    """A run that goes on until stopped stays up for the rest of its page."""
    server = subprocess.Popen(["bash", "-c", f"exec {line}"], cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)
    assert any("Mode is now standby" in said for said in server.stderr), f"{line} did not start"
    return server


def environment(folder):
    # A package folder of its own, so that no earlier build of the same version is picked up.
    return {**os.environ, "NUGET_PACKAGES": f"{folder}/.nuget", "no_proxy": "127.0.0.1"}


def run_csharp(code, folder, packages):
    """Builds the block as the project `example`, against the packed packages alone."""
    package = next(name for name in PACKAGES if f"using {name};" in code)
    version = next(Path(packages).glob(f"{package}.[0-9]*.nupkg")).stem.removeprefix(f"{package}.")
    Path(folder, "example").mkdir(exist_ok=True)
    Path(folder, "example/example.csproj").write_text(f"""<Project Sdk="Microsoft.NET.Sdk">
        <PropertyGroup>
          <OutputType>Exe</OutputType>
          <TargetFramework>net10.0</TargetFramework>
          <ImplicitUsings>enable</ImplicitUsings>
          <Nullable>enable</Nullable>
          <UseAppHost>false</UseAppHost>
          <RestoreAdditionalProjectSources>{packages}</RestoreAdditionalProjectSources>
        </PropertyGroup>
        <ItemGroup><PackageReference Include="{package}" Version="{version}" /></ItemGroup>
        </Project>""")
    Path(folder, "example/Program.cs").write_text(code)
    if package == "GapFlight.Cli":
        assert len(code.splitlines()) < 80
    else:
        printed = run(["dotnet", "run", "--project", "example"], folder, env=environment(folder)).splitlines()
        promised = re.findall(r"// prints (.*)", code)
        assert promised and printed == promised, f"{code}\nprinted {printed}"


def run_page(page, folder, packages):
    servers, count = [], 0
    try:
        for language, code in re.findall(r"^```(\w+)\n(.*?)^```", page.read_text(), re.M | re.S):
            if language == "python":
                run([sys.executable, "-c", code], folder)
            elif language == "csharp":
                run_csharp(code, folder, packages)
            elif language == "toml" and (named := re.match(r"# (\S+\.toml)\n", code)):
                Path(folder, named[1]).write_text(code)
            for line in code.splitlines() if language == "sh" else []:
                count += 1
                if "--speed" in line:
                    servers.append(start(line, folder))
                else:
                    run(["bash", "-c", line], folder, env=environment(folder))
    finally:
        for server in servers:
            server.send_signal(signal.SIGTERM)
            server.communicate(timeout=PATIENCE_S)
    assert all(server.returncode == 0 for server in servers)
    return count


if __name__ == "__main__":
    assert re.match(r"\d+\.\d+\.\d+", run(["gapflight", "--version"], "/")) and re.search(r"(?s)Usage:\s+gapflight demod.*Examples:", run(["gapflight", "demod", "--help"], "/"))
    for name in sys.argv[2:]:
        with tempfile.TemporaryDirectory() as empty:
            print(f"{Path(name).name}: {run_page(Path(name), empty, sys.argv[1])} commands ran")
