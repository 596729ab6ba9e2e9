; The per-user installer. installer.py defines VERSION, SETUP, FOLDER, BUILD and TARGET.

Target ${TARGET}
!include LogicLib.nsh
!include MUI2.nsh

!define WINDOW "$INSTDIR\stagecard-window.exe"
!define UNINSTALLER "$INSTDIR\uninstall.exe"
!define LISTING "Software\Microsoft\Windows\CurrentVersion\Uninstall\Stagecard"
!define CLASSES "Software\Classes"

Name "Stagecard ${VERSION}"
OutFile "${SETUP}"
InstallDir "$LOCALAPPDATA\Programs\Stagecard"
InstallDirRegKey HKCU "${LISTING}" InstallLocation
RequestExecutionLevel user
ManifestDPIAware true
SetCompressor /SOLID lzma
AllowSkipFiles off
BrandingText " "
VIProductVersion "${VERSION}.0"
VIAddVersionKey ProductName Stagecard
VIAddVersionKey FileDescription "Stagecard setup"
VIAddVersionKey FileVersion "${VERSION}"
VIAddVersionKey LegalCopyright "MIT licence"

!define MUI_ICON "${BUILD}/stagecard/stagecard.ico"
!define MUI_UNICON "${MUI_ICON}"
!define MUI_DIRECTORYPAGE_TEXT_TOP "Stagecard is installed for you alone, and needs no administrator. \
    It replaces any earlier version, and leaves your stores as they are."
!define MUI_FINISHPAGE_RUN "${WINDOW}"
!define MUI_UNCONFIRMPAGE_TEXT_TOP "The program will be removed. Your stores, their backups and your settings stay."
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

; A program that is running cannot be opened to write, and would be left half replaced.
!macro WaitUntilClosed program
    ${DoWhile} ${FileExists} "${program}"
        ClearErrors
        FileOpen $0 "${program}" a
        ${IfNot} ${Errors}
            FileClose $0
            ${Break}
        ${EndIf}
        ${IfNot} ${Cmd} `MessageBox MB_RETRYCANCEL "Stagecard is open. Close it, and choose Retry." /SD IDCANCEL IDRETRY`
            SetErrorLevel 2
            Abort "Nothing was changed."
        ${EndIf}
    ${Loop}
!macroend

!macro WaitUntilAllClosed folder
    !insertmacro WaitUntilClosed "${folder}\stagecard-window.exe"
    !insertmacro WaitUntilClosed "${folder}\stagecard.exe"
!macroend

!macro TellWindows
    System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)" ; a file type has changed
    SendMessage ${HWND_BROADCAST} ${WM_SETTINGCHANGE} 0 "STR:Environment" /TIMEOUT=2000
!macroend

; By its own uninstaller, which alone knows its files.
Function RemoveEarlierVersion
    ReadRegStr $1 HKCU "${LISTING}" InstallLocation
    ${If} $1 != ""
    ${AndIf} ${FileExists} "$1\uninstall.exe"
        !insertmacro WaitUntilAllClosed $1
        ExecWait '"$1\uninstall.exe" /S _?=$1'
        Delete "$1\uninstall.exe"
        RMDir $1
    ${EndIf}
FunctionEnd

; Before the earlier version goes, so that a wrong folder does not leave the user with none.
Function CheckFolder
    ClearErrors
    CreateDirectory $INSTDIR
    GetTempFileName $0 $INSTDIR
    ${If} ${Errors}
        SetErrorLevel 2
        Abort "You cannot write to $INSTDIR. Nothing was changed."
    ${EndIf}
    Delete $0
    !insertmacro WaitUntilAllClosed $INSTDIR
FunctionEnd

Section
    Call CheckFolder
    Call RemoveEarlierVersion
    SetOutPath $INSTDIR
    File /r "${FOLDER}/*"
    WriteUninstaller "${UNINSTALLER}"

    CreateShortcut /NoWorkingDir "$SMPROGRAMS\Stagecard.lnk" "${WINDOW}"
    WriteRegStr HKCU "${CLASSES}\.stagecard" "" Stagecard.Store
    WriteRegStr HKCU "${CLASSES}\Stagecard.Store" "" "Stagecard store"
    WriteRegStr HKCU "${CLASSES}\Stagecard.Store\DefaultIcon" "" "${WINDOW},0"
    WriteRegStr HKCU "${CLASSES}\Stagecard.Store\shell\open\command" "" '"${WINDOW}" --store "%1"'
    ExecWait '"${WINDOW}" --setup-add-to-path'

    WriteRegStr HKCU "${LISTING}" DisplayName Stagecard
    WriteRegStr HKCU "${LISTING}" DisplayVersion "${VERSION}"
    WriteRegStr HKCU "${LISTING}" DisplayIcon "${WINDOW}"
    WriteRegStr HKCU "${LISTING}" InstallLocation $INSTDIR
    WriteRegStr HKCU "${LISTING}" UninstallString '"${UNINSTALLER}"'
    WriteRegStr HKCU "${LISTING}" QuietUninstallString '"${UNINSTALLER}" /S'
    WriteRegDWORD HKCU "${LISTING}" NoModify 1
    WriteRegDWORD HKCU "${LISTING}" NoRepair 1
    !insertmacro TellWindows
SectionEnd

Section Uninstall
    !insertmacro WaitUntilAllClosed $INSTDIR
    ExecWait '"${WINDOW}" --setup-remove-from-path'
    !include "${BUILD}/removals.nsh"
    Delete "${UNINSTALLER}"
    RMDir $INSTDIR

    Delete "$SMPROGRAMS\Stagecard.lnk"
    DeleteRegKey HKCU "${CLASSES}\.stagecard"
    DeleteRegKey HKCU "${CLASSES}\Stagecard.Store"
    DeleteRegKey HKCU "${LISTING}"
    !insertmacro TellWindows
SectionEnd
