@echo off
rem Runs Betastream from an unpacked archive.
java %JAVA_OPTS% -cp "%~dp0..\betastream.jar;%~dp0..\lib\*" dev.betastream.cli.Main %*
