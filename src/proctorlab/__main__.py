from proctorlab.cli.main import main

main()
