@echo off
rem A double-click opens the app. With arguments, this is the proctorlab command.
if not exist "%~dp0python\python.exe" goto zipped
if "%~1"=="" goto app
"%~dp0python\python.exe" -m proctorlab %*
exit /b %errorlevel%

:app
title proctorlab
echo Starting proctorlab. The first time takes a minute.
"%~dp0python\python.exe" -m proctorlab serve --single
if errorlevel 1 pause
exit /b

:zipped
echo First unzip the whole download: right-click it, and choose Extract All.
pause
exit /b 1
