; Inno Setup script for the Windows installer. Untested.
; After building the bundle: iscc /DVersion=0.3.0 packaging\windows\ied-viewer.iss

[Setup]
AppName=IED Viewer
AppVersion={#Version}
DefaultDirName={autopf}\IED Viewer
DisableProgramGroupPage=yes
PrivilegesRequired=lowest
ArchitecturesInstallIn64BitMode=x64compatible
ChangesAssociations=yes
OutputDir=..\..\dist
OutputBaseFilename=ied-viewer-{#Version}-setup

[Files]
Source: "..\..\dist\ied-viewer\*"; DestDir: "{app}"; Flags: recursesubdirs ignoreversion

[Icons]
Name: "{autoprograms}\IED Viewer"; Filename: "{app}\IED Viewer.exe"

[Registry]
Root: HKA; Subkey: "Software\Classes\.edf\OpenWithProgids"; ValueType: string; ValueName: "IEDViewer.Recording"; Flags: uninsdeletevalue
Root: HKA; Subkey: "Software\Classes\.bdf\OpenWithProgids"; ValueType: string; ValueName: "IEDViewer.Recording"; Flags: uninsdeletevalue
Root: HKA; Subkey: "Software\Classes\IEDViewer.Recording"; ValueType: string; ValueData: "EEG recording"; Flags: uninsdeletekey
Root: HKA; Subkey: "Software\Classes\IEDViewer.Recording\DefaultIcon"; ValueType: string; ValueData: "{app}\IED Viewer.exe,0"
Root: HKA; Subkey: "Software\Classes\IEDViewer.Recording\shell\open\command"; ValueType: string; ValueData: """{app}\IED Viewer.exe"" ""%1"""
