# Builds on a real Slurm, with one controller and one node on loopback.
.PHONY: check-cluster

check-cluster: programs
	@$(INSTALL_PACKAGES) slurmctld slurmd slurm-client iproute2
	@tests/cluster/run $(BUILD)/bin
