using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace PortfolioWeb.Storage.Migrations
{
    /// <inheritdoc />
    public partial class TotalsAndMappings : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<string>(
                name: "Mapping",
                table: "StudyVersions",
                type: "TEXT",
                nullable: true);

            migrationBuilder.AddColumn<double>(
                name: "Objective",
                table: "FrontierPoints",
                type: "REAL",
                nullable: true);

            migrationBuilder.AddColumn<double>(
                name: "Other",
                table: "FrontierPoints",
                type: "REAL",
                nullable: true);
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropColumn(
                name: "Mapping",
                table: "StudyVersions");

            migrationBuilder.DropColumn(
                name: "Objective",
                table: "FrontierPoints");

            migrationBuilder.DropColumn(
                name: "Other",
                table: "FrontierPoints");
        }
    }
}
