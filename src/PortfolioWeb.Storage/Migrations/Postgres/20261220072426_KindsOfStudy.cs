using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace PortfolioWeb.Storage.Migrations.Postgres
{
    /// <inheritdoc />
    public partial class KindsOfStudy : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<string>(
                name: "Kind",
                table: "Studies",
                type: "text",
                nullable: true);

            migrationBuilder.AddColumn<string>(
                name: "Progress",
                table: "Runs",
                type: "text",
                nullable: true);
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropColumn(
                name: "Kind",
                table: "Studies");

            migrationBuilder.DropColumn(
                name: "Progress",
                table: "Runs");
        }
    }
}
